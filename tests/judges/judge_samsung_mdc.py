"""python-samsung-mdc judges `samsung-mdc`, and the simulator's TLS."""

import asyncio
import json
import subprocess
import tempfile
import unittest
from pathlib import Path

import bench
from samsung_mdc import MDC
from samsung_mdc.exceptions import MDCTLSAuthFailed, MDCTLSRequired, NAKError

SOURCES = {
    **{f"hdmi{n}": f"HDMI{n}" for n in (1, 2, 3, 4)},
    "displayport": "DISPLAY_PORT_1",
    "displayport2": "DISPLAY_PORT_2",
    "displayport3": "DISPLAY_PORT_3",
    "dvi": "DVI",
    "vga": "PC",
    "component": "COMPONENT",
    "video": "AV",
    "hdbaset": "HD_BASE_T",
    "plug_in_module": "PLUG_IN_MODE",
    "tv": "TV_DTV",
    "magicinfo": "MAGIC_INFO",
    "magicinfo_s": "MEDIA_MAGIC_INFO_S",
    "mirroring": "WIDI_SCREEN_MIRRORING",
    "usb": "INTERNAL_USB",
    "url_launcher": "URL_LAUNCHER",
    "whiteboard": "IWB",
    "browser": "WEB_BROWSER",
    "workspace": "REMOTE_WORKSPACE",
}
SWITCH = {True: "ON", False: "OFF"}
LOCK = {"locked": "ON", "unlocked": "OFF"}
LEVEL = {level: level for level in (0, 37, 100)}
FAULT = {True: "ERROR", False: "NORMAL"}

# Our setting, their command, and each of our values with theirs.
SETTINGS = [
    ("power_on_state", "auto_power", {"on": "ON", "off": "OFF"}),
    ("power_save", "standby", {"on": "ON", "off": "OFF", "auto": "AUTO"}),
    ("network_standby", "network_standby", {False: "OFF", True: "ON"}),
    ("blank", "panel", {True: "OFF", False: "ON"}),
    ("backlight", "manual_lamp", LEVEL),
    ("brightness", "brightness", LEVEL),
    ("contrast", "contrast", LEVEL),
    ("remote_lock", "ir_state", {"locked": "DISABLED", "unlocked": "ENABLED"}),
    ("keypad_lock", "panel_lock", LOCK),
    ("remote_and_keypad_lock", "all_keys_lock", LOCK),
]
# The same with its place in their `status`, by which the agent reads these.
IN_STATUS = [
    ("volume", "volume", LEVEL, 1),
    ("mute", "mute", SWITCH, 2),
    ("source", "input_source", SOURCES, 3),
]


def call(port, command, *values, **options):
    """Runs one of their commands on monitor id 0, and returns its values with enums by name."""

    async def run():
        async with MDC(f"127.0.0.1:{port}", **options) as panel:
            return await getattr(panel, command)(0, *([values] if values else []))

    return [getattr(value, "name", value) for value in asyncio.run(run())]


class SamsungMdc(bench.Bench):
    profile = "samsung-mdc"
    monitor_id = 0

    def setUp(self):
        self.given(power="on")

    def judge_reads(self, name, command, values, place=0):
        ours = {theirs: ours for ours, theirs in values.items()}
        for value in values:
            self.assert_same_read(name, value, lambda: ours[call(self.port, command)[place]])

    def judge_sets(self, name, command, values):
        for ours, theirs in values.items():
            self.assert_same_set(name, ours, lambda: call(self.port, command, theirs))

    def test_power(self):
        self.judge_sets("power", "power", {"OFF": "OFF", "ON": "ON"})
        self.judge_reads("power", "power", {"OFF": "OFF", "ON": "ON"})
        self.judge_sets("reboot", "power", {True: "REBOOT"})

    def test_settings(self):
        for name, command, values in SETTINGS:
            self.judge_sets(name, command, values)
            self.judge_reads(name, command, values)

    def test_status(self):
        for name, command, values, place in IN_STATUS:
            self.judge_sets(name, command, values)
            self.judge_reads(name, "status", values, place)

    def test_faults(self):
        self.judge_reads("backlight_fault", "error_status", FAULT, 0)
        self.judge_reads("overheated", "error_status", FAULT, 1)
        self.judge_reads("signal", "error_status", {False: "ERROR", True: "NORMAL"}, 3)
        self.judge_reads("fan_fault", "error_status", FAULT, 5)

    def test_temperature(self):
        self.assert_same_read("temperatures_c", [47], lambda: [call(self.port, "error_status")[4]])
        # It reads the byte unsigned, so frost is 251 degrees. A driver written from version 15.0 of
        # the specification reads it signed, as we do.
        self.given(temperatures_c=[-5])
        self.assertEqual(call(self.port, "error_status")[4], 251)

    def test_identity(self):
        self.judge_reads("model", "model_name", {"QM55B": "QM55B"})
        self.judge_reads("serial_number", "serial_number", {"0AB1HNFT300123X": "0AB1HNFT300123X"})
        self.judge_reads("firmware", "software_version", {"T-GFSLE2-1037.2": "T-GFSLE2-1037.2"})
        self.judge_reads("operating_hours", "panel_on_time", {278: 278 * 6, 20000: 20000 * 6})

    def test_refusal_in_standby(self):
        self.given(power="off")
        with self.assertRaises(NAKError) as refusal:
            call(self.port, "network_standby")
        self.assertEqual(refusal.exception.error_code, 1)


class SamsungTls(unittest.TestCase):
    def setUp(self):
        fleet = Path(self.enterContext(tempfile.TemporaryDirectory()), "fleet.json")
        fleet.write_text(json.dumps({"panels": [{"profile": "samsung-mdc", "pin": "0815"}]}))
        command = [bench.PANELFLEET, "simulate", "--fleet", fleet, "--json", "--control"]
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
        simulator = self.enterContext(subprocess.Popen(command, **pipes))
        address = json.loads(simulator.stdout.readline())["panels"][0]["address"]
        self.port = address.rpartition(":")[2]

    def refusal_of(self, pin):
        with self.assertRaises(MDCTLSAuthFailed) as refusal:
            call(self.port, "power", pin=pin)
        return refusal.exception.code

    def test_login(self):
        self.assertEqual(call(self.port, "power", pin="0815"), ["ON"])
        with self.assertRaises(MDCTLSRequired):
            call(self.port, "power")

    def test_wrong_pins_block(self):
        self.assertEqual([self.refusal_of("1111") for _ in range(3)], [1, 1, 1])
        self.assertEqual(self.refusal_of("0815"), 2)
