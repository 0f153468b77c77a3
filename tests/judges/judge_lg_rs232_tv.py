"""lg-rs232-tv judges `lg-signage`. It is written for TVs, so only their commands are shared."""

import asyncio

import bench
import lg_rs232_tv as lg

SOURCES = {
    "hdmi1": lg.InputSource.HDMI1,
    "hdmi2": lg.InputSource.HDMI2,
    "hdmi3": lg.InputSource.HDMI3,
    "vga": lg.InputSource.RGB_PC,
    "component": lg.InputSource.COMPONENT1,
    "video": lg.InputSource.AV1,
}


class LgRs232Tv(bench.Bench):
    profile = "lg-signage"
    # In hex and in decimal it is spelled differently.
    monitor_id = 26

    def setUp(self):
        self.given(power="on")
        self.wait = self.enterContext(asyncio.Runner()).run
        self.tv = lg.LGTV(f"socket://127.0.0.1:{self.port}", self.monitor_id)
        self.wait(self.tv.connect())
        self.addCleanup(lambda: self.wait(self.tv.disconnect()))

    def assert_same(self, name, value, write, read, meaning=lambda theirs: theirs):
        self.assert_same_set(name, value, lambda: self.wait(write()))
        self.assert_same_read(name, value, lambda: meaning(self.wait(read())))

    def test_power(self):
        for value, write in ("OFF", self.tv.power_off), ("ON", self.tv.power_on):
            self.assert_same("power", value, write, self.tv.query_power, lambda state: state.value)

    def test_source(self):
        names = {theirs: ours for ours, theirs in SOURCES.items()}
        for name, source in SOURCES.items():
            self.assert_same(
                "source",
                name,
                lambda: self.tv.select_input_source(source),
                self.tv.query_input_source,
                names.get,
            )

    def test_numbers(self):
        for name in "volume", "backlight", "brightness", "contrast":
            write, read = getattr(self.tv, f"set_{name}"), getattr(self.tv, f"query_{name}")
            for value in 0, 43, 100:
                self.assert_same(name, value, lambda: write(value), read)

    def test_mute(self):
        self.assert_same("mute", True, self.tv.mute_on, self.tv.query_mute)
        self.assert_same("mute", False, self.tv.mute_off, self.tv.query_mute)

    def test_blank(self):
        # Its SCREEN_ON means that the screen's mute is on.
        blank = {lg.ScreenMute.SCREEN_ON: True, lg.ScreenMute.OFF: False}
        for mute, value in blank.items():
            self.assert_same(
                "blank",
                value,
                lambda: self.tv.set_screen_mute(mute),
                self.tv.query_screen_mute,
                blank.get,
            )

    def test_energy_saving(self):
        for name in "minimum", "medium", "maximum", "auto", "off":
            self.assert_same(
                "energy_saving",
                name,
                lambda: self.tv.set_energy_saving(lg.EnergySaving[name.upper()]),
                self.tv.query_energy_saving,
                lambda level: level.name.lower(),
            )

    def test_lock(self):
        # It calls `km` the remote lock. On signage that locks the keys too.
        writes = {"locked": self.tv.remote_lock_on, "unlocked": self.tv.remote_lock_off}
        for value, write in writes.items():
            self.assert_same(
                "remote_and_keypad_lock",
                value,
                write,
                self.tv.query_remote_lock,
                lambda locked: "locked" if locked else "unlocked",
            )

    def test_a_refusal_is_understood(self):
        with self.assertRaises(lg.CommandRejected):
            self.wait(self.tv.query_picture_mode())
