"""pyamasicp, the client behind a Home Assistant integration, judges `iiyama-modern`."""

import sys
import types

import bench

# The package imports Home Assistant, and uses nothing of it.
sys.modules["homeassistant"] = types.ModuleType("homeassistant")
from pyamasicp import client, commands  # noqa: E402

SOURCES = {
    "hdmi1": "HDMI 1",
    "hdmi2": "HDMI 2",
    "hdmi3": "HDMI 3",
    "hdmi4": "HDMI 4",
    "displayport": "Display Port 1",
    "vga": "VGA",
    "dvi": "DVI-D",
    "ops": "Card OPS",
    "browser": "BROWSER",
    "cms": "SMARTCMS",
    "files": "INTERNAL STORAGE",
    "media_player": "Media Player",
    "pdf": "PDF Player",
    "custom": "Custom",
}
KEYS = {
    **{key: key.upper() for key in "menu input mute ok return format info".split()},
    **{key: key.upper() for key in "red green yellow blue power".split()},
    **{key: f"CURSOR_{key.upper()}" for key in "up down left right".split()},
    **{f"volume_{way}": f"VOL_{way.upper()}" for way in ("up", "down")},
    **{f"digit_{digit}": f"BTN_{digit}" for digit in range(10)},
}


class Pyamasicp(bench.Bench):
    profile = "iiyama-modern"

    def setUp(self):
        # Without these it would look the MAC up, and might broadcast Wake-on-LAN.
        wake = {"mac": "02:00:00:00:00:01", "wol_target": "127.0.0.1"}
        self.panel = commands.Commands(client.Client("127.0.0.1", self.port, timeout=5, **wake))
        self.given(power="on")

    def test_power(self):
        def read():
            return "ON" if self.panel.get_power_state() else "OFF"

        self.assert_same_read("power", "ON", read)
        self.assert_same_set("power", "OFF", lambda: self.panel.set_power_state(False))
        self.assert_same_read("power", "OFF", read)
        self.assert_same_set("power", "ON", lambda: self.panel.set_power_state(True))

    def test_source(self):
        names = {commands.INPUT_SOURCES[theirs]: ours for ours, theirs in SOURCES.items()}
        for code, name in names.items():
            self.assert_same_set("source", name, lambda: self.panel.set_input_source(code))
            self.assert_same_read("source", name, lambda: names[self.panel.get_input_source()[0]])

    def test_volume(self):
        self.assert_same_read("audio_out_volume", 40, lambda: self.panel.get_volume()[0])
        self.assert_same_read("volume", 25, lambda: self.panel.get_volume()[1])
        # It pads the two levels with two zeros. The command has two bytes in Philips's
        # specification, and we write back as many as the panel reports.
        self.assert_same_set(
            "volume",
            30,
            lambda: self.panel.set_volume(output_volume=40, volume=30),
            differs={"A6 01 00 00 00 07 01 44 1E 28 00 00 D3": "A6 01 00 00 00 05 01 44 1E 28 D1"},
        )

    def test_keys(self):
        for ours, theirs in KEYS.items():
            self.given(power="on")
            code = getattr(commands, f"IR_{theirs}")
            self.assert_same_set("key", ours, lambda: self.panel.ir_command(code))
