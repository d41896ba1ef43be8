"""Bringing the messages of `decode --format json` and of tshark into one form, to compare them."""
import itertools
import re

SEVERITIES = {0x400000: "note", 0x600000: "warning", 0x800000: "error"}

# Wireshark cuts expert info at 239 bytes.
LONGEST_FINDING = 200


def plain(value):
    """A field's value as tshark writes it, but bytes without colons."""
    if isinstance(value, float):
        return f"{value:.9f}"
    text = str(int(value) if isinstance(value, bool) else value)
    return text.replace(":", "") if re.fullmatch(r"([0-9a-f]{2}:)+[0-9a-f]{2}", text) else text


def printable_start(text):
    """Each side escapes control characters in its own way."""
    return re.match(r"[^\x00-\x1f\x7f-\xa0\xad\\]*", text)[0]


def brought(frame, data, summary, fields, findings):
    findings = [(rule, severity, printable_start(text)[:LONGEST_FINDING])
                for rule, severity, text in findings]
    return {"frame": frame, "bytes": data, "summary": printable_start(summary),
            "findings": findings, **fields}


def in_order(messages):
    """The plugin shows a connection's first messages late if detection had to wait."""
    return sorted((each for each in messages if each["bytes"] or each["findings"]),
                  key=lambda each: each["frame"])


def from_decode(messages):
    return in_order(brought(
        message["frame"], message["bytes"].lower(), message["summary"],
        {name: [plain(each) for each in (value if isinstance(value, list) else [value])]
         for name, value in message.items() if "." in name and value != []},
        [(each["rule"], each["severity"], each["text"]) for each in message["findings"]])
        for message in messages)


def one_from_tshark(message):
    layer = message["layer"]
    rules = message.get(f"{layer}.finding", [])
    severities = [SEVERITIES[int(each)] for each in message.get("_ws.expert.severity", [])]
    assert severities == message.get("busproof.severity", [])
    assert all(rule in message for rule in rules), "a finding cannot be filtered by its rule"
    added = {*rules, *(f"{layer}.{name}" for name in ("summary", "finding", "reply_in"))}
    return brought(
        int(message.get("busproof.sent_in", [message["frame"]])[0]), message["bytes"],
        message[f"{layer}.summary"][0],
        {name: [plain(each) for each in values] for name, values in message.items()
         if "." in name and name not in added and not name.startswith(("busproof.", "_ws."))},
        zip(rules, severities, message.get("_ws.expert.message", [])))


def from_tshark(messages):
    return in_order(map(one_from_tshark, messages))


def renumbered(message, by, field_types):
    """A message as it reads when `by` more frames come before it."""
    def words(text):
        return re.sub(r"(?<=\bframe )\d+\b", lambda number: str(int(number[0]) + by), text)

    return {**message, "frame": message["frame"] + by, "summary": words(message["summary"]),
            "findings": [{**each, "text": words(each["text"])} for each in message["findings"]],
            **{name: [each + by for each in value] if isinstance(value, list) else value + by
               for name, value in message.items() if field_types.get(name) == "FT_FRAMENUM"}}


def first_difference(ours, theirs):
    for our, their in itertools.zip_longest(ours, theirs, fillvalue={}):
        if our != their:
            return f"at frame {(our or their)['frame']}, " + "; ".join(
                f"{name} is {our.get(name)} in decode and {their.get(name)} in tshark"
                for name in {**our, **their} if our.get(name) != their.get(name))
    return None
