package io.hdfslbm.rule;

import io.hdfslbm.Progress;
import io.hdfslbm.Units;
import io.hdfslbm.cluster.NodeInfo;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.config.Setting;
import io.hdfslbm.config.Settings;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** As with the Balancer, a node that is left out neither gives nor takes blocks. */
public final class ChosenNodes implements Rule {
  private final Set<String> included;
  private final Set<String> excluded;

  private ChosenNodes(Set<String> included, Set<String> excluded) {
    this.included = included;
    this.excluded = excluded;
  }

  static ChosenNodes from(Settings settings) {
    String includeFile = settings.get(Settings.INCLUDE_FILE);
    Set<String> included = names(settings.get(Settings.INCLUDE), includeFile);
    if (included.isEmpty() && !includeFile.isEmpty()) {
      throw HostList.unusable(includeFile, "it names no DataNode to include");
    }
    return new ChosenNodes(
        included, names(settings.get(Settings.EXCLUDE), settings.get(Settings.EXCLUDE_FILE)));
  }

  /**
   * Reads the host lists, so that a bad one fails before any work. A file is read again for each
   * use. A pipe would be empty the second time, so its names take its place in the result.
   */
  public static Settings withPipesRead(Settings settings) {
    ChosenNodes chosen = from(settings);
    Settings kept = keepIfPiped(settings, Settings.INCLUDE_FILE, Settings.INCLUDE, chosen.included);
    return keepIfPiped(kept, Settings.EXCLUDE_FILE, Settings.EXCLUDE, chosen.excluded);
  }

  private static Settings keepIfPiped(
      Settings settings, Setting<String> file, Setting<List<String>> list, Set<String> names) {
    return settings.get(file).isEmpty() || Files.isRegularFile(Path.of(settings.get(file)))
        ? settings
        : settings.with(file, "").with(list, String.join(",", names));
  }

  private static Set<String> names(List<String> listed, String file) {
    return Stream.concat(
            listed.stream(), file.isEmpty() ? Stream.empty() : HostList.read(file).stream())
        .map(name -> name.toLowerCase(Locale.ROOT))
        .collect(Collectors.toUnmodifiableSet());
  }

  /** Warns of names that match no node. They may be typing errors, or nodes long retired. */
  public void check(Nodes nodes, Progress progress) {
    Set<String> unknown = new TreeSet<>(included);
    unknown.addAll(excluded);
    nodes.all().stream().flatMap(NodeInfo::names).forEach(unknown::remove);
    if (!unknown.isEmpty()) {
      progress.warn(
          Units.count(unknown.size(), "name")
              + " in --include or --exclude matched no DataNode: "
              + unknown.stream().limit(5).collect(Collectors.joining(", ")));
    }
  }

  @Override
  public Verdict judge(Departure departure) {
    return judge(departure.source());
  }

  @Override
  public Verdict judge(Move move) {
    return judge(move.target());
  }

  private Verdict judge(NodeInfo node) {
    if (!excluded.isEmpty() && node.names().anyMatch(excluded::contains)) {
      return Verdict.no("%s is excluded by %s", node, Settings.EXCLUDE);
    }
    return included.isEmpty() || node.names().anyMatch(included::contains)
        ? Verdict.YES
        : Verdict.no("%s is not named by %s", node, Settings.INCLUDE);
  }
}
