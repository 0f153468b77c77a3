"""Two like simulated panels, each behind a relay: one for an outside client, one for the agent."""

import json
import os
import re
import subprocess
import tempfile
import time
import unittest
from pathlib import Path

from relay import Relay

PANELFLEET = os.environ["PANELFLEET"]
SIDES = ("theirs", "ours")


class Bench(unittest.TestCase):
    """A judge derives from this, names a `profile`, and points its client at 127.0.0.1:`port`."""

    profile = None
    monitor_id = 1
    port = None

    @classmethod
    def setUpClass(cls):
        cls._folder = Path(cls.enterClassContext(tempfile.TemporaryDirectory()))
        ready = cls._start_simulator()
        cls._relays = {}
        for row in ready["panels"]:
            cls._relays[row["id"]] = relay = Relay(int(row["address"].rpartition(":")[2]))
            cls.addClassCleanup(relay.close)
        cls.port = cls._relays["theirs"].port
        cls._broker = cls._start_agent(ready["wake_on_lan"])
        cls._command("get", "power")
        # The agent's first polls would pass for the requests of a command.
        cls._relays["ours"].wait_for_quiet(2)

    def given(self, **values):
        """Changes values at both panels."""
        self._control({"set": values})

    def truth(self, side):
        """The values that the panel `theirs` or `ours` holds."""
        return self._control({"panel": side})[0]["values"]

    def assert_same_read(self, name, value, read, differs=None):
        """With both panels at `value`, the agent and `read()` ask alike, and both find that."""
        with self.subTest(read=name, value=value):
            self.given(**{name: value})
            theirs, their_requests = self._relays["theirs"].record(read)
            ours, our_requests = self._relays["ours"].record(lambda: self._command("get", name))
            self.assertEqual(theirs, value, "as they read it")
            self.assertEqual(ours["values"][name], value, "as we read it")
            self._assert_same_requests(their_requests, our_requests, differs)

    def assert_same_set(self, name, value, write, differs=None):
        """The agent and `write()` send the same bytes, and both panels then hold `value`."""
        with self.subTest(set=name, value=value):
            text = value if isinstance(value, str) else json.dumps(value)
            _, their_requests = self._relays["theirs"].record(write)
            _, our_requests = self._relays["ours"].record(
                lambda: self._command("set", "--force", f"{name}={text}")
            )
            self._assert_same_requests(their_requests, our_requests, differs)
            for side in SIDES:
                panel = self._control({"panel": side})[0]
                # A key or an action leaves no value behind.
                last_sets = {each["name"]: each["value"] for each in panel.get("sets", [])}
                self.assertEqual((last_sets | panel["values"]).get(name), value, side)

    def _assert_same_requests(self, theirs, ours, differs):
        """The agent also reads ahead and back. `differs` maps a request of theirs to our own."""
        differs = differs or {}
        self.assertTrue(theirs, "the client sent nothing")
        for request in differs:
            self.assertIn(request, theirs, "a known difference is gone")
        for request in theirs:
            self.assertIn(differs.get(request, request), ours)

    @classmethod
    def _start(cls, *arguments, **streams):
        # With a home of its own, `up` neither finds nor hides one that the user runs.
        home = dict.fromkeys(("HOME", "XDG_STATE_HOME", "XDG_RUNTIME_DIR"), str(cls._folder))
        program = subprocess.Popen(
            [PANELFLEET, *arguments], cwd=cls._folder, env=os.environ | home, text=True, **streams
        )
        cls.enterClassContext(program)
        cls.addClassCleanup(program.terminate)
        return program

    @classmethod
    def _start_simulator(cls):
        panel = {"profile": cls.profile, "monitor_id": cls.monitor_id}
        fleet = {"panels": [panel | {"id": side} for side in SIDES]}
        (cls._folder / "fleet.json").write_text(json.dumps(fleet))
        arguments = "simulate --fleet fleet.json --boot 0s --json --control".split()
        cls._simulator = cls._start(*arguments, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        return json.loads(cls._simulator.stdout.readline())

    @classmethod
    def _start_agent(cls, wake_on_lan):
        """Returns the broker's URL."""
        row = f"ours,{cls.profile},127.0.0.1:{cls._relays['ours'].port},{cls.monitor_id}"
        (cls._folder / "panels.csv").write_text(f"id,profile,address,monitor_id\n{row}\n")
        (cls._folder / "up.yaml").write_text("poll: {status: 1h, health: 1h, settings: 1h}\n")
        log = cls._folder / "up.log"
        arguments = "up panels.csv --config up.yaml --data . --mqtt-port 0 --console-port 0".split()
        with log.open("w") as output:
            up = cls._start(*arguments, "--wake-on-lan", wake_on_lan, stdout=output, stderr=output)
        deadline = time.monotonic() + 60
        while up.poll() is None and time.monotonic() < deadline:
            text = log.read_text()
            if "ours is ONLINE" in text and (url := re.search(r"mqtt://[\d.:]+", text)):
                return url[0]
            time.sleep(0.1)
        raise AssertionError(f"the agent did not reach its panel:\n{log.read_text()}")

    @classmethod
    def _control(cls, request):
        print(json.dumps(request), file=cls._simulator.stdin, flush=True)
        reply = json.loads(cls._simulator.stdout.readline())
        assert "error" not in reply, reply["error"]
        return reply["panels"]

    @classmethod
    def _command(cls, verb, *words):
        command = [PANELFLEET, verb, "--url", cls._broker, "--json", "ours", *words]
        done = subprocess.run(command, capture_output=True, text=True, timeout=120, check=False)
        assert done.returncode == 0, done.stdout + done.stderr
        return json.loads(done.stdout)
