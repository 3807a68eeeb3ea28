"""Lock-step with aslmodel, from Python 3.8 or later. This one file is the whole client. docs/lockstep.md is the manual.

    with aslmodel.Model(svl=512) as model:
        model.set("z0.s", [1, 2])
        verdict = model.retire(0xC1211810, {"za[0].s": [1, 2]})
        assert verdict, model.explain()

A value is an int for a register or a whole view, a list for lanes, and bytes for memory.
"""

import json
import os
import queue
import shutil
import subprocess
import threading
from typing import NamedTuple

_STATUSES = {"ok", "allowed", "known", "mismatch", "unknown", "undefined", "trap", "fault", "exception"}


class RequestError(Exception):
    """The request was bad. The server goes on."""


class ServerDied(Exception):
    """The server did not start, has ended, or did not answer in time."""


class Reply(NamedTuple):
    """It is true only for a pass: "ok", or a difference that is "allowed" by the architecture or "known"."""

    status: str
    message: str

    def __bool__(self):
        return self.status in ("ok", "allowed", "known")


def _find_program():
    """$ASLMODEL; or else the package that holds this file, or that is installed in this folder; or else that on PATH."""
    program = os.environ.get("ASLMODEL")
    for package in (os.path.dirname(os.path.dirname(os.path.realpath(__file__))), "node_modules/aslmodel"):
        if not program and os.path.exists(os.path.join(package, "dist/src/serve/server.js")):
            program = os.path.join(package, "dist/src/cli/main.js")
    program = program or shutil.which("aslmodel") or "aslmodel"
    return ["node", program] if program.endswith(".js") else [program]


def _text(value):
    if isinstance(value, str):
        return value
    if isinstance(value, float):
        return value.hex()
    if hasattr(value, "__iter__"):
        parts = list(value)
        is_matrix = any(hasattr(part, "__iter__") and not isinstance(part, str) for part in parts)
        return ";".join(map(_text, parts)) + ";" if is_matrix else ",".join(map(_lane, parts))
    return hex(value) if hasattr(value, "__index__") else float(value).hex()


def _lane(value):
    """A whole number goes in decimal, so that a floating-point lane takes it as a number and not as bits."""
    return str(value.__index__()) if hasattr(value, "__index__") else _text(value)


def _item(name, value):
    if isinstance(value, (bytes, bytearray, memoryview)):
        value = bytes(value).hex() if name.startswith("mem") else hex(int.from_bytes(value, "little"))
    elif not hasattr(value, "__iter__") and name.partition(".")[2].startswith(("f", "bf", "e")):
        value = _lane(value)
    return f"{name}={_text(value)}"


def _items(values):
    return "".join(" " + _item(name, value) for name, value in (values or {}).items())


class Model:
    """An `aslmodel serve` of its own. `options` are more of that command's arguments, and `timeout` is in seconds."""

    def __init__(self, svl=None, vl=None, model=None, profile=None, options=(), program=None, timeout=None):
        command = [*(program or _find_program()), "serve", *options]
        for name, value in (("svl", svl), ("vl", vl), ("model", model), ("profile", profile)):
            if value is not None:
                command.append(f"--{name}={value}")
        self._timeout = float(os.environ.get("ASLMODEL_TIMEOUT") or 60) if timeout is None else timeout
        self._death = None
        try:
            self._process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0)
        except OSError as error:
            hint = "Put aslmodel on PATH, or name it in $ASLMODEL"
            raise ServerDied(f"can't start {command[0]}: {error.strerror}. {hint}") from None
        self._requests, self._replies = queue.SimpleQueue(), queue.SimpleQueue()
        threading.Thread(target=_exchange, args=(self._process, self._requests, self._replies), daemon=True).start()
        facts = dict(item.partition("=")[::2] for item in self.request("hello").message.split())
        if facts.get("protocol") != "1":
            self._die(0, "the server does not speak protocol 1")
        self.svl, self.vl = int(facts["svl"]), int(facts["vl"])

    def request(self, line):
        """Any request of the protocol."""
        if self._death:
            raise ServerDied(self._death)
        if "\n" in line or line.startswith("&"):
            raise RequestError("a request is one line, with no & before it")
        try:
            self._requests.put(line.encode() + b"\n")
            reply = self._replies.get(timeout=self._timeout or None).decode(errors="replace")
        except queue.Empty:
            self._die(0)
        except BaseException:
            # Its reply would be taken for that of the next request.
            self._end(0, "a request to the aslmodel server was interrupted")
            raise
        if not reply.endswith("\n"):
            self._die(5)
        status, _, message = reply[:-1].partition(" ")
        if status == "error":
            raise RequestError(message)
        if status not in _STATUSES:
            self._die(0, f"this is no reply of an aslmodel server: {reply[:200]!r}")
        return Reply(status, message)

    def reset(self):
        self.request("reset")

    def load(self, source, address=None):
        """An ELF program; with `address`, a file's bytes; or, from a dict, the `initial` of a case."""
        if isinstance(source, dict):
            self.request("load " + json.dumps(source))
        else:
            self.request(f"load {'' if address is None else hex(address)} {os.path.abspath(source)}")

    def set(self, name, value):
        self.request("set " + _item(name, value))

    def get(self, name):
        """An int, with lane 0 in its low bits; or bytes, for a name such as "mem[0x1000,64]"."""
        return _value(self.request("get " + name).message)

    def step(self, instruction=None):
        """Runs a word, a line of assembly, or the word at pc. The reply's status is the outcome."""
        return self.request("step" if instruction is None else "step " + _text(instruction))

    def changed(self):
        """What the last step changed, as `compare` takes it."""
        items = (item.split("=") for item in self.request("changed").message.split())
        return {name: _value(text) for name, text in items}

    def override(self, name, value):
        """Between a step and its comparison: the model takes this value, and it is not compared."""
        self.request("override " + _item(name, value))

    def compare(self, wrote=None, outcome="ok"):
        """Judges the device against the last step. `wrote` has all that the device changed, by name."""
        return self.request(f"compare outcome={outcome}{_items(wrote)}")

    def retire(self, word, wrote=None, outcome="ok"):
        """Steps and compares, in one exchange."""
        return self.request(f"retire {hex(word)} outcome={outcome}{_items(wrote)}")

    def explain(self):
        return self.request("explain").message.replace("\t", "\n")

    def case(self):
        """The last step as a case, for `aslmodel check` and `aslmodel run`."""
        return json.loads(self.request("case").message)

    def close(self):
        """Ends the server. Gives its exit status, which is 0 if no comparison failed."""
        if not self._death:
            self._end(self._timeout or None, "the aslmodel server was closed")
        return self._process.returncode

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.close()

    def _die(self, grace, cause=None):
        self._end(grace, cause)
        raise ServerDied(self._death) from None

    def _end(self, grace, cause):
        """Gives the server `grace` seconds to exit by itself, then ends it."""
        self._requests.put(None)
        try:
            status = self._process.wait(grace)
            how = f"was ended by signal {-status}" if status < 0 else f"exited with status {status}"
        except subprocess.TimeoutExpired:
            self._process.kill()
            self._process.wait()
            how = "stopped answering"
        self._death = cause or f"the aslmodel server {how}"


def _value(text):
    return int(text, 16) if text.startswith("0x") else bytes.fromhex(text)


def _exchange(process, requests, replies):
    """Does the reading and writing, either of which can block, so that the caller can give up waiting."""
    with open(process.stdout.fileno(), "rb", closefd=False) as reader, process.stdout, process.stdin:
        for line in iter(requests.get, None):
            try:
                while line:
                    line = line[process.stdin.write(line) :]
                replies.put(reader.readline())
            except OSError:
                replies.put(b"")
