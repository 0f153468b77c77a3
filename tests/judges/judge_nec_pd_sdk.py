"""nec-pd-sdk, which NEC wrote, judges `sharp-nec`."""

import bench
from nec_pd_sdk import constants as nec
from nec_pd_sdk import opcode_decoding
from nec_pd_sdk.nec_pd_sdk import NECPD
from nec_pd_sdk.protocol import PDCommandNotSupportedError

NUMBERS = {
    "volume": nec.OPCODE_AUDIO__AUDIO_VOLUME,
    "contrast": nec.OPCODE_PICTURE__CONTRAST,
    # The manuals call these two backlight and brightness, as the panel's menu does.
    "backlight": nec.OPCODE_PICTURE__BRIGHTNESS,
    "brightness": nec.OPCODE_PICTURE__BLACK_LEVEL,
}
SOURCES = {
    "HDMI2": "hdmi2",
    "HDMI3": "hdmi3",
    "HDMI4": "hdmi4",
    "DisplayPort": "displayport",
    "DisplayPort2": "displayport2",
    "DisplayPort3": "displayport3",
    "USB-C": "usb_c",
    "DVI": "dvi",
    "VGA": "vga",
    "Option": "option_slot",
    "Media Player": "media_player",
    "Compute Module": "compute_module",
    "HDMI": "hdmi1",
}
LOCKS = {"Lock All": "locked", "Unlock": "unlocked"}
# By the client's own names for the values.
CHOICES = {
    "mute": (nec.OPCODE_AUDIO__MUTE, {"Mute": True, "Unmute": False}),
    "blank": (nec.OPCODE_SCREEN_MUTE, {"On": True, "Off": False}),
    "network_standby": (nec.OPCODE_LAN_POWER, {"Off": False, "On": True}),
    "quick_start": (nec.OPCODE_QUICK_START, {"Enable": True, "Disable": False}),
    "remote_lock": (nec.OPCODE_IR_LOCK_SETTINGS_MODE_SELECT, LOCKS),
    "keypad_lock": (nec.OPCODE_CONTROL_KEY_LOCK_SETTINGS_MODE_SELECT, LOCKS),
    "source": (nec.OPCODE_INPUT, SOURCES),
}
FAULTS = {
    "fan_fault": "Cooling fan",
    "backlight_fault": "Backlight",
    "overheated": "Temperature",
    "power_supply_fault": "power +",
    "system_fault": "System",
}


class NecPdSdk(bench.Bench):
    profile = "sharp-nec"
    # Its address is beyond ASCII.
    monitor_id = 100

    def setUp(self):
        self.given(power="on")
        self.panel = NECPD.from_ip_address("127.0.0.1", self.port)
        self.addCleanup(self.panel.close)
        self.panel.helper_set_destination_monitor_id(self.monitor_id)

    def get(self, opcode):
        reply = self.panel.command_get_parameter(opcode)
        self.assertEqual((reply.result, reply.opcode), (0, opcode))
        return reply.current_value

    def set(self, opcode, value):
        reply = self.panel.command_set_parameter(opcode, value)
        self.assertEqual((reply.result, reply.opcode, reply.current_value), (0, opcode, value))

    def test_power(self):
        names = {nec.PD_POWER_STATES[name]: name.upper() for name in ("Off", "On")}
        for state, name in names.items():
            self.assert_same_set("power", name, lambda: self.panel.command_power_status_set(state))
            self.assert_same_read(
                "power", name, lambda: names[self.panel.command_power_status_read()]
            )

    def test_numbers(self):
        for name, opcode in NUMBERS.items():
            for value in 0, 43, 100:
                self.assert_same_set(name, value, lambda: self.set(opcode, value))
                self.assert_same_read(name, value, lambda: self.get(opcode))

    def test_choices(self):
        opcode_decoding.load_opcode_dict()
        for name, (opcode, words) in CHOICES.items():
            code_of = opcode_decoding.opcode_nice_value_name_to_value
            values = {code_of(opcode, theirs): ours for theirs, ours in words.items()}
            for code, value in values.items():
                self.assert_same_set(name, value, lambda: self.set(opcode, code))
                self.assert_same_read(name, value, lambda: values[self.get(opcode)])

    def test_identity(self):
        def mac():
            # It drops the leading zero of each byte.
            parts = self.panel.command_lan_mac_address_read()[0].split("-")
            return ":".join(part.zfill(2) for part in parts)

        self.assert_same_read("model", "P403", self.panel.command_model_name_read)
        self.assert_same_read("serial_number", "7X000123NB", self.panel.command_serial_number_read)
        self.assert_same_read(
            "firmware", "R1.203B", lambda: self.panel.command_firmware_version_read(0)
        )
        self.assert_same_read("mac_address", "02:c2:32:0d:01:ab", mac)

    def test_faults(self):
        diagnosis = self.panel.helper_self_diagnosis_status_text
        for value in True, False:
            self.assert_same_read("signal", not value, lambda: "No signal" not in diagnosis())
            for name, words in FAULTS.items():
                self.assert_same_read(name, value, lambda: words in diagnosis())

    def test_hours(self):
        # It first asks for the minutes that newer models count in two parameters. We do not, and
        # the simulator refuses them, so both go by half hours.
        minutes = "01 30 A4 30 43 30 36 02 31 31 46 45 03 E3 0D"
        half_hours = "01 30 A4 30 43 30 36 02 30 30 46 46 03 E0 0D"
        self.assert_same_read(
            "operating_hours",
            7210,
            self.panel.helper_get_power_on_hours,
            differs={minutes: half_hours},
        )

    def test_temperature(self):
        # Its helper would ask how many sensors there are and read each. We read the first.
        def first_sensor():
            self.set(nec.OPCODE_SELECT_TEMPERATURE_SENSOR, 1)
            return [self.get(nec.OPCODE_READ_TEMPERATURE_SENSOR_READ_ONLY) / 2]

        self.assert_same_read("temperatures_c", [41], first_sensor)

    def test_save(self):
        self.assert_same_set("save_settings", True, self.panel.command_save_current_settings)

    def test_refusals_are_understood(self):
        reply = self.panel.command_get_parameter(nec.OPCODE_FAN__FAN_SELECT)
        self.assertEqual(reply.result, 1)
        # It takes a null message, twice in a row, to mean this.
        with self.assertRaises(PDCommandNotSupportedError):
            self.panel.command_firmware_version_read(3)
