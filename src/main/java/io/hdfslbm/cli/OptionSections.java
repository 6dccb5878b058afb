package io.hdfslbm.cli;

import io.hdfslbm.config.Keys;
import io.hdfslbm.config.Setting;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import picocli.CommandLine.Help;
import picocli.CommandLine.IHelpSectionRenderer;
import picocli.CommandLine.Model.OptionSpec;

/** Lists a command's options under headings, with those that most people need first. */
final class OptionSections implements IHelpSectionRenderer {
  /** A command's own options have a lower order than this. */
  static final int FIRST_SETTING = 100;

  private record Section(String heading, List<String> flags) {
    static Section of(String heading, List<List<Setting<?>>> groups) {
      return new Section(
          heading, groups.stream().flatMap(List::stream).map(Setting::flag).toList());
    }
  }

  @Override
  public String render(Help help) {
    List<OptionSpec> left = new ArrayList<>(help.commandSpec().options());
    List<String> usual =
        Stream.concat(
                left.stream()
                    .filter(option -> option.order() < FIRST_SETTING)
                    .map(OptionSpec::longestName),
                Stream.of(Keys.MAX_MOVES, Keys.WINDOW, Keys.INTERVAL, Keys.DRY_RUN)
                    .map(Setting::flag))
            .toList();
    StringBuilder text = new StringBuilder();
    for (Section section :
        List.of(
            new Section("Options", usual),
            Section.of("What may move", List.of(Keys.OF_PATHS, Keys.OF_NODES)),
            Section.of("Reading the logs", List.of(Keys.OF_TRACE, Keys.OF_LOGS, Keys.OF_WINDOW)),
            Section.of("Planning", List.of(Keys.OF_PLANNER)),
            Section.of("Moving", List.of(Keys.OF_MOVER)),
            Section.of("Running unattended", List.of(Keys.OF_UNATTENDED, Keys.OF_DAEMON)),
            Section.of("The cluster", List.of(Keys.OF_NAMENODE, Keys.OF_PROFILE)))) {
      List<OptionSpec> options =
          left.stream().filter(option -> section.flags.contains(option.longestName())).toList();
      left.removeAll(options);
      text.append(list(help, section.heading, options));
    }
    return text + list(help, text.isEmpty() ? "Options" : "For every command", left);
  }

  private static String list(Help help, String heading, List<OptionSpec> options) {
    return options.isEmpty()
        ? ""
        : help.createHeading("%n%s:%n", heading)
            + help.optionListExcludingGroups(new ArrayList<>(options));
  }
}
