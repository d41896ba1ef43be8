"""Running tshark with the built plugin. Tests get a `Tshark` from the fixture `tshark`."""
import functools
import json
import os
import pathlib
import shutil
import subprocess
import tempfile

from product import BUILD, PATIENCE

PLUGIN = BUILD / "dissectors" / ".libs" / "busproof.so"
NOBODY = 65534


def as_ordinary_user():
    """Options for subprocess. As root, tshark ignores every plugin and extcap but the system's."""
    return {"user": NOBODY, "group": NOBODY, "extra_groups": []} if os.geteuid() == 0 else {}


def open_folder():
    """A new folder that an ordinary user can read and write, unlike pytest's tmp_path."""
    folder = pathlib.Path(tempfile.mkdtemp(prefix="busproof-test-"))
    folder.chmod(0o755)
    if os.geteuid() == 0:
        os.chown(folder, NOBODY, NOBODY)
    return folder


def release():
    version = subprocess.check_output(["pkg-config", "--modversion", "wireshark"], text=True)
    return ".".join(version.split(".")[:2])


class Tshark:
    """tshark with a home of its own, `folder`, in which `extcap` is its folder of extcaps."""

    def __init__(self):
        assert PLUGIN.exists(), "the plugin was not built: install libwireshark-dev, ./dev build"
        self.folder = open_folder()
        self.extcap = self.folder / "extcap"
        self.extcap.mkdir()
        plugins = self.folder / "plugins" / release() / "epan"
        plugins.mkdir(parents=True)
        shutil.copy(PLUGIN, plugins)
        for made in self.folder.rglob("*"):
            made.chmod(0o755)
        self.environment = {
            "PATH": os.environ["PATH"], "HOME": str(self.folder), "LC_ALL": "C.UTF-8", "TZ": "UTC",
            "WIRESHARK_PLUGIN_DIR": str(self.folder / "plugins"),
            "WIRESHARK_EXTCAP_DIR": str(self.extcap), "WIRESHARK_ABORT_ON_DISSECTOR_BUG": "1"}
        # tshark exits with 0 when a plugin fails to load.
        assert str(plugins / PLUGIN.name) in self.run("-G", "plugins").stdout

    def close(self):
        shutil.rmtree(self.folder)

    def share(self, path):
        """A copy of a file that tshark can read, also when the tests run as root."""
        folder = pathlib.Path(tempfile.mkdtemp(dir=self.folder))
        folder.chmod(0o755)
        copy = pathlib.Path(shutil.copy(path, folder))
        copy.chmod(copy.stat().st_mode | 0o555)
        return copy

    @functools.cached_property
    def field_types(self):
        """From the name of each of Wireshark's fields to its type, such as FT_UINT32, or to
        None if several have that name."""
        rows = [line.split("\t", 4) for line in self.run("-G", "fields").stdout.split("\n")]
        types = {}
        for _, _, name, kind, _ in (row for row in rows if row[0] == "F"):
            types[name] = None if name in types else kind
        return types

    def start(self, *arguments, program="tshark", **options):
        """A running tshark, as a subprocess.Popen."""
        return subprocess.Popen([program, *map(str, arguments)], env=self.environment,
                                cwd=self.folder, **as_ordinary_user(), **options)

    def run(self, *arguments, program="tshark", **options):
        """Runs it to its end, which must be a good one."""
        done = subprocess.run([program, *map(str, arguments)], env=self.environment,
                              cwd=self.folder, capture_output=True, encoding="utf-8",
                              timeout=PATIENCE, **as_ordinary_user(), **options)
        assert done.returncode == 0, f"exit {done.returncode}: {done.stderr[-2000:]}"
        return done

    def read(self, capture, *arguments):
        """What it prints for a capture."""
        done = self.run("-n", "-r", self.share(capture), *arguments)
        assert done.stderr == ""
        return done.stdout

    def fields(self, capture, *names, options=()):
        """A list of texts for each frame; several values of one field are joined by commas."""
        wanted = [word for name in names for word in ("-e", name)]
        text = self.read(capture, *options, "-T", "fields", *wanted)
        return [line.split("\t") for line in text.split("\n")[:-1]]

    def messages(self, capture, *options):
        """Our messages in order, each a dict from field names to the list of their texts, with
        `frame`, `layer` and `bytes` as in `decode --format json`."""
        text = self.read(capture, *options, "-T", "json", "-x")
        return [message for packet in json.loads(text, object_pairs_hook=tuple)
                for message in messages_of(dict(dict(packet)["_source"])["layers"])]


def leaves(pairs):
    for name, value in pairs:
        if isinstance(value, tuple):
            yield from leaves(value)
        elif isinstance(value, str):
            yield name, value


def messages_of(layers):
    frame, raw = int(dict(dict(layers)["frame"])["frame.number"]), ""
    for name, content in layers:
        if name.endswith("_raw"):
            raw = content[0]
            continue
        if isinstance(content, tuple) and "Context" in dict(content):
            message = {"frame": frame, "layer": name, "bytes": raw}
            for field, value in leaves(content):
                message.setdefault(field, []).append(value)
            yield message
        raw = ""  # a message without bytes has no such entry
