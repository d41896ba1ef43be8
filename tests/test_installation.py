"""What `make install` and `./dev install-plugin` put in place, used as its users would."""
import os
import re
import shutil
import subprocess

import pytest

from firmware.script import words
from product import BUILD, BUSPROOF, PATIENCE, ROOT, busproof
from tshark import PLUGIN, as_ordinary_user, open_folder


def run(*words, **options):
    options.setdefault("text", True)
    done = subprocess.run(list(map(str, words)), capture_output=True, timeout=PATIENCE, **options)
    assert done.returncode == 0, done.stderr
    return done


def files_in(folder):
    return sorted(path for path in folder.rglob("*") if path.is_symlink() or path.is_file())


@pytest.fixture(scope="module")
def staged(tmp_path_factory):
    folder = tmp_path_factory.mktemp("staged")
    run("make", "-C", BUILD, "install", f"DESTDIR={folder}")
    return folder


def only(folder, pattern):
    [found] = folder.rglob(pattern)
    return found


def exported(library):
    return {line.split()[-1] for line in run("nm", "-D", "--defined-only", library)
            .stdout.splitlines()}


def test_the_library_exports_the_public_headers_symbols_and_no_other(staged):
    text = "".join(path.read_text() for path in headers(staged))
    declared = set(re.findall(r"^BP_API [^(;]*?(\w+)[(;[]", text, re.MULTILINE))
    library = only(staged, "libbusproof.so")
    assert exported(library) == declared
    assert all(name.startswith("bp_") for name in declared) and "bp_detect" in declared
    assert "soname: [libbusproof.so.0]" in run("readelf", "-d", library).stdout


def test_the_plugin_exports_only_wiresharks_entry_points(staged):
    assert exported(only(staged, "epan/busproof.so")) - {"plugin_describe"} == {
        "plugin_register", "plugin_version", "plugin_want_major", "plugin_want_minor"}


def as_installed(staged):
    return {**os.environ, "PKG_CONFIG_SYSROOT_DIR": str(staged),
            "PKG_CONFIG_LIBDIR": str(only(staged, "pkgconfig")),
            "LD_LIBRARY_PATH": str(only(staged, "libbusproof.so").parent)}


def pkg_config(staged, *questions):
    return run("pkg-config", *questions, "busproof", env=as_installed(staged)).stdout.split()


def built(staged, program, *command):
    """Builds a program with the installed library, and returns how to run it."""
    run(*command, "-Wall", "-Wextra", "-Werror", *pkg_config(staged, "--cflags", "--libs"),
        "-o", program)
    return lambda *words, data="": run(program, *words, input=bytes.fromhex(data), text=False,
                                       env=as_installed(staged)).stdout


def example(staged, name, folder):
    return built(staged, folder / name, "cc", only(staged, f"{name}.c"))


def headers(staged):
    return sorted(only(staged, "include/busproof").iterdir())


def with_all_headers(staged, path, text):
    path.write_text("".join(f"#include <busproof/{each.name}>\n" for each in headers(staged))
                    + "#include <stdio.h>\n" + text)
    return path


@pytest.mark.parametrize("compiler, standard, suffix", [
    ("gcc", "c11", "c"), ("clang", "c11", "c"), ("g++", "c++11", "cc"), ("clang++", "c++11", "cc")])
def test_each_header_compiles_alone_and_twice(staged, tmp_path, compiler, standard, suffix):
    for header in headers(staged):
        source = tmp_path / f"{header.stem}.{suffix}"
        source.write_text(2 * f"#include <busproof/{header.name}>\n")
    run(compiler, f"-std={standard}", "-Wall", "-Wextra", "-Wconversion", "-Wshadow", "-pedantic",
        "-Werror", "-fsyntax-only", *pkg_config(staged, "--cflags"), *tmp_path.iterdir())


def test_a_frames_function_code_can_be_put_together_in_cxx20(staged, tmp_path):
    """C++20 deprecates arithmetic between two enums."""
    source = with_all_headers(staged, tmp_path / "code.cc", """
        static_assert((BP_DP_REQUEST | BP_DP_FCV | BP_DP_SRD_HIGH) == 0x5D);""")
    run("clang++", "-std=c++20", "-Werror", "-fsyntax-only", *pkg_config(staged, "--cflags"),
        source)


@pytest.mark.parametrize("compiler", ["g++", "clang++"])
def test_a_cxx_program_links_to_every_symbol(staged, tmp_path, compiler):
    names = exported(only(staged, "libbusproof.so"))
    source = with_all_headers(staged, tmp_path / "all.cc", """
        template <typename T> int found(T *symbol) { T *volatile kept = symbol; return !!kept; }
        int main() { printf("%d %s", """ + " + ".join(f"found(&{name})" for name in names) + """,
                            bp_model_named("ap03")->protocol->name); }""")
    program = built(staged, tmp_path / "all", compiler, "-std=c++11", "-pedantic", source)
    assert program().decode() == f"{len(names)} sikonetz"


def uncommented(header):
    """The functions, objects, types and callbacks with no comment right above or beside them."""
    lines = header.splitlines()
    declares = re.compile(r"BP_API |static inline |typedef |struct \w+ {| +[\w *]+\(\*\w+\)\(")
    return [line for above, line in zip(lines, lines[1:])
            if declares.match(line) and not re.fullmatch(r" *(/\*|\*).*\*/", above)
            and not re.search(r"; +/\*", line)]


def test_each_public_declaration_has_a_comment_of_its_own(staged):
    assert uncommented("/* Both. */\nBP_API int a(void); /* A. */\nBP_API int b(void);\n"
                       "    int (*c)(void);") == ["BP_API int b(void);", "    int (*c)(void);"]
    assert [(header.name, line) for header in headers(staged)
            for line in uncommented(header.read_text())] == []


def test_the_version_is_the_same_everywhere(staged, tmp_path):
    source = tmp_path / "version.c"
    source.write_text("""#include <busproof/registry.h>
        #include <stdio.h>
        #if BP_VERSION < BP_VERSION_OF(0, 0, 255) || BP_VERSION >= BP_VERSION_OF(255, 0, 0)
        #error versions are out of order
        #endif
        int main(void) {
            const unsigned number = bp_version();
            printf("%s %s ", BP_VERSION_STRING, bp_version_string());
            printf("%d.%d.%d ", BP_VERSION_MAJOR, BP_VERSION_MINOR, BP_VERSION_PATCH);
            printf("%u.%u.%u", number >> 16, number >> 8 & 255, number & 255);
        }""")
    [version] = pkg_config(staged, "--modversion")
    assert built(staged, tmp_path / "version", "cc", source)().decode().split() == 4 * [version]
    assert busproof("--version").stdout.split() == ["busproof", version]
    assert re.match(r"busproof \(([\d.]+)", (ROOT / "debian/changelog").read_text())[1] == version


def test_the_example_decodes_a_stream(staged, tmp_path):
    decode_stream = example(staged, "decode_stream", tmp_path)
    said = decode_stream("mipick", data="04 05 33 31 32 00 00 04 01 33")
    assert re.findall(rb"mipick.(?:kind|address|value) = (\w+)", said) == [
        b"command", b"4", b"12", b"confirmation", b"4"]


def test_the_example_device_answers_as_the_manual_says(staged, tmp_path):
    device = example(staged, "device", tmp_path)
    assert device("mipick-tcp", "displays=4:r324", "automatic-members=off",
                  data="04 05 33 31 32 00 00") == bytes.fromhex("04 01 33")


def test_the_example_firmware_runs_on_the_host_too(staged, tmp_path):
    firmware = built(staged, tmp_path / "firmware", "cc", only(staged, "firmware.c"),
                     ROOT / "tests/firmware/board.c")
    assert firmware(data=words("87 16 F0 F8").hex()) == words("07 16 03 02 00 64 D8")


def test_the_code_in_the_librarys_manual_answers_as_it_says(staged, tmp_path):
    [code] = re.findall(r"```c\n(.*?)```", only(staged, "library.md").read_text(), re.S)
    source = with_all_headers(staged, tmp_path / "answer.c", code + """int main(void) {
        uint8_t request[16], reply[16];
        const size_t size = fread(request, 1, sizeof request, stdin);
        fwrite(reply, 1, answer(request, size, reply, sizeof reply), stdout);
    }""")
    answer = built(staged, tmp_path / "answer", "cc", source)
    assert answer(data="87 16 F0 F8") == bytes.fromhex("07 16 03 02 00 64 D8")


def commands():
    return re.findall(r"^  (\w+) ", busproof("--help").stdout, re.MULTILINE)


def test_each_command_has_a_man_page_with_all_its_flags(staged):
    assert "decode" in commands()
    for name in "", *commands():
        page = only(staged, f"man1/busproof{name and '-'}{name}.1")
        done = run("groff", "-man", "-ww", "-Tutf8", "-P-cbou", "-rLL=300n", page)
        assert done.stderr == ""
        flags = re.findall(r"^  (?:-\w,|   ) (--[\w-]+)", busproof("help", *name.split()).stdout,
                           re.MULTILINE)
        for word in flags if name else commands():
            assert word in done.stdout


@pytest.mark.parametrize("typed, offered", [
    ("dec", ["decode"]), ("decode --form", ["--format"]), ("decode --format j", ["json"]),
    ("decode --format = c", ["csv"]), ("decode -p mip", ["mipick"]), ("decode mip", []),
    ("sim --baud 9600 mipick-t", ["mipick-tcp"]), ("sim mipick-tcp -o disp", ["displays="]),
    ("sim mipick-tcp mipick-t", []), ("conform mipick-tcp --fault empty-m", ["empty-message"])])
def test_bash_completes(typed, offered):
    script = busproof("--bash-completion").stdout + """
        COMP_WORDS=("$0" "$@") COMP_CWORD=$#; _busproof; echo "${COMPREPLY[@]}" """
    assert run("bash", "-c", script, BUSPROOF, *typed.split()).stdout.split() == offered


def test_uninstalling_leaves_no_file(tmp_path):
    run("make", "-C", BUILD, "install", f"DESTDIR={tmp_path}")
    assert os.readlink(only(tmp_path, "extcap") / "busproof").endswith("/bin/busproof")
    run("make", "-C", BUILD, "uninstall", f"DESTDIR={tmp_path}")
    assert files_in(tmp_path) == []


@pytest.fixture
def home():
    """A scratch home with copies of what is to be installed, and a way to run things in it."""
    folder = open_folder()
    for path in (PLUGIN, BUSPROOF, ROOT / "dissectors/colorfilters",
                 ROOT / "scripts/install-plugin", ROOT / "captures/mipick/faults.pcap"):
        os.chmod(shutil.copy(path, folder), 0o755)
    # Asking the system's own extcaps for their interfaces takes seconds.
    (folder / "none").mkdir()
    settings = {"PATH": os.environ["PATH"], "HOME": str(folder),
                "WIRESHARK_EXTCAP_DIR": str(folder / "none")}
    yield {"cwd": folder, "env": settings, **as_ordinary_user()}
    shutil.rmtree(folder)


INSTALL = ("./install-plugin", "busproof.so", "busproof", "colorfilters")


def test_a_user_installs_the_plugin_keeps_their_own_colours_and_removes_it(home):
    folder, own = home["cwd"], "@mine@tcp@[0,0,0][9,9,9]\n"
    rules = folder / ".config/wireshark/colorfilters"
    run("sh", "-c", 'mkdir -p "${0%/*}"; printf %s "$1" >"$0"', rules, own, **home)
    run(*INSTALL, **home)
    run(*INSTALL, **home)
    assert rules.read_text().count("@busproof: error@") == 1 and rules.read_text().endswith(own)
    shown = run("tshark", "-r", "faults.pcap", "--color", "-T", "fields", "-e",
                "frame.coloring_rule.name", **home)
    assert shown.stderr == ""
    assert {"mine", "busproof: error", "busproof: from a device"} <= set(shown.stdout.split("\n"))
    run("./install-plugin", "--remove", **home)
    assert files_in(folder / ".local") + files_in(folder / ".config") == [rules]
    assert rules.read_text() == own


def test_a_plugin_that_does_not_load_is_reported_and_not_left_behind(home):
    (home["cwd"] / "busproof.so").write_text("no plugin")
    done = subprocess.run(INSTALL, capture_output=True, text=True, timeout=PATIENCE, **home)
    assert done.returncode == 3 and "does not load" in done.stderr
    assert files_in(home["cwd"] / ".local") == []
