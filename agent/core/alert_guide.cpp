#include "core/alert_guide.hpp"

#include <algorithm>
#include <array>

namespace panelfleet {
namespace {

constexpr std::array all_alert_guides{
    AlertGuide{.alert = "UNREACHABLE",
               .raised = "is unreachable",
               .cleared = "is reachable again",
               .cause = "It has lost its mains or its network, or its address has changed.",
               .remedy = "Check its plug and its network or serial cable. If several went at once, "
                         "check their fuse, switch or gateway."},
    AlertGuide{.alert = "OVERHEAT",
               .raised = "is overheating",
               .cleared = "has cooled down",
               .cause = "Its vents are blocked, or it stands in the sun or in a closed housing.",
               .remedy = "Clear its vents and lower its backlight. Switch it off if the "
                         "temperature keeps rising."},
    AlertGuide{
        .alert = "NO_SIGNAL",
        .raised = "has no signal",
        .cleared = "is no longer without a signal",
        .cause =
            "The player is off or has crashed, its cable is loose, or the wrong input is selected.",
        .remedy = "Restart the player, check its cable, and check the screen's source."},
    AlertGuide{
        .alert = "BACKLIGHT_FAULT",
        .raised = "has a backlight fault",
        .cleared = "has stopped reporting a backlight fault",
        .cause = "The screen reports that its backlight has failed, so it may be dark or dim.",
        .remedy = "Have someone look at it. If the fault outlasts a minute without mains, call for "
                  "a repair."},
    AlertGuide{
        .alert = "FAN_FAULT",
        .raised = "has a fan fault",
        .cleared = "has stopped reporting a fan fault",
        .cause = "A fan is blocked or worn out.",
        .remedy =
            "Clear its vents and watch its temperature. If the fault stays, call for a repair."},
    AlertGuide{.alert = "POWER_SUPPLY_FAULT",
               .raised = "has a power supply fault",
               .cleared = "has stopped reporting a power supply fault",
               .cause = "The screen reports that one of its own supply voltages is wrong.",
               .remedy = "If the fault outlasts a minute without mains, call for a repair."},
    AlertGuide{.alert = "SYSTEM_FAULT",
               .raised = "has a system fault",
               .cleared = "has stopped reporting a system fault",
               .cause = "The screen reports a fault of its clock, its memory or one of its boards.",
               .remedy = "If the fault outlasts a minute without mains, call for a repair."},
    AlertGuide{
        .alert = "WRONG_POWER",
        .raised = "is not following the schedule",
        .cleared = "is following the schedule again",
        .cause = "It did not answer the scheduled switch, refused it, or switched itself back.",
        .remedy = "Read the cause in its history. Check its own timers and power saving, and "
                  "switch it by hand."},
    AlertGuide{.alert = "WRONG_SETTING",
               .raised = "has a setting that differs from policy",
               .cleared = "is in line with policy again",
               .cause = "Someone changed a setting at the screen, and the policy only reports it "
                        "or could not set it back.",
               .remedy = "Set the value by hand to see why it fails, or change the policy."},
    AlertGuide{
        .alert = "CANNOT_WAKE",
        .raised = "is unable to wake",
        .cleared = "is able to wake again",
        .cause =
            "Its network sleeps when it is off, and Wake-on-LAN is disabled or does not reach it.",
        .remedy = "Switch it on by hand. Enable Wake-on-LAN or network standby in its menu, and "
                  "check its MAC."},
    AlertGuide{
        .alert = "WRONG_PANEL",
        .raised = "is mixed up with another screen",
        .cleared = "is no longer mixed up",
        .cause = "Another screen answers at its address, after a change of DHCP leases or cables.",
        .remedy = "Give each screen a fixed address, or correct the inventory."},
    AlertGuide{.alert = "PANEL_REPLACED",
               .raised = "has a new serial number",
               .cleared = "is no longer marked as replaced",
               .cause = "The screen was swapped for another.",
               .remedy = "If that was planned, check its settings. The alert ends by itself."},
    AlertGuide{.alert = site_offline_alert,
               .raised = "is offline",
               .cleared = "is online again",
               .cause = "The site has lost its power or its network, or its agent has stopped.",
               .remedy = "Check the agent's machine and its link to the broker. An agent that "
                         "still runs keeps its schedules."},
    AlertGuide{
        .alert = "STORAGE_FAULT",
        .raised = "is not recording history",
        .cleared = "is recording history again",
        .cause = "The agent's disk is full, read-only or failing.",
        .remedy =
            "Free some space, or mend the disk. Polls, schedules and commands go on meanwhile."},
    AlertGuide{
        .alert = "INVENTORY_FAULT",
        .raised = "has a faulty inventory",
        .cleared = "has a sound inventory again",
        .cause = "The inventory file was saved with a mistake, so the one before it stays in use.",
        .remedy = "Run 'panelfleet check' on the file, and correct the lines that it names."},
    AlertGuide{.alert = "RIVAL_AGENT",
               .raised = "has a second agent",
               .cleared = "has one agent again",
               .cause = "A config was copied to another machine with the same site name.",
               .remedy = "Stop one of the agents, or give it another site name."},
    AlertGuide{
        .alert = "WAITING_FOR_CLOCK",
        .raised = "is waiting for the right time",
        .cleared = "is no longer waiting for the right time",
        .cause =
            "The agent's machine has started and cannot reach a time server, so schedules wait.",
        .remedy = "Check its time service with 'timedatectl'."},
    AlertGuide{.alert = "SCHEDULE_FAULT",
               .raised = "has a schedule that cannot run",
               .cleared = "is rid of a faulty schedule",
               .cause = "A stored schedule needs something that the agent's machine lacks, such as "
                        "its time zone.",
               .remedy = "Mend what the detail names, or save the schedule again. Its screens stay "
                         "as they are meanwhile."},
    AlertGuide{.alert = "POLICY_FAULT",
               .raised = "has a policy that cannot run",
               .cleared = "is rid of a faulty policy",
               .cause = "A stored policy needs something that the agent's machine lacks, such as "
                        "its time zone.",
               .remedy = "Mend what the detail names, or save the policy again."},
    AlertGuide{
        .alert = "BROKER_FAULT",
        .raised = "is unable to get everything through its broker",
        .cleared = "is getting everything through its broker again",
        .cause = "The broker refuses one of the agent's topics, or a message is over one of "
                 "its limits.",
        .remedy = "Change the ACL or the limit that the detail names. The agent keeps trying."},
    AlertGuide{
        .alert = broker_lost_alert,
        .raised = "has lost the broker",
        .cleared = "has the broker back",
        .cause = "The broker has stopped, cannot be reached, or refuses the console's login.",
        .remedy =
            "Check the broker. No site is watched meanwhile; what happens is told afterwards."},
};

}  // namespace

std::span<const AlertGuide> alert_guides() { return all_alert_guides; }

const AlertGuide* find_alert_guide(std::string_view alert) {
  const auto guides = alert_guides();
  const auto found = std::ranges::find(guides, alert, &AlertGuide::alert);
  return found == guides.end() ? nullptr : &*found;
}

}  // namespace panelfleet
