package io.hdfslbm.rule;

import com.google.common.collect.Sets;
import io.hdfslbm.Progress;
import io.hdfslbm.cluster.NodeInfo;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.config.Keys;
import io.hdfslbm.config.Setting;
import io.hdfslbm.config.Settings;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.NavigableSet;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** As with the Balancer, a node that is left out neither gives nor takes blocks. */
public record ChosenNodes(NavigableSet<String> included, NavigableSet<String> excluded)
    implements Rule {

  static ChosenNodes from(Settings settings) {
    String includeFile = settings.get(Keys.INCLUDE_FILE);
    NavigableSet<String> included = names(settings.get(Keys.INCLUDE), includeFile);
    if (included.isEmpty() && !includeFile.isEmpty()) {
      throw HostList.unusable(includeFile, "it names no DataNode to include");
    }
    return new ChosenNodes(
        included, names(settings.get(Keys.EXCLUDE), settings.get(Keys.EXCLUDE_FILE)));
  }

  /**
   * Reads the host lists, so that a bad one fails before any work. A file is read again for each
   * use. A pipe would be empty the second time, so its names take its place in the result.
   */
  public static Settings withPipesRead(Settings settings) {
    ChosenNodes chosen = from(settings);
    Settings kept = keepIfPiped(settings, Keys.INCLUDE_FILE, Keys.INCLUDE, chosen.included);
    return keepIfPiped(kept, Keys.EXCLUDE_FILE, Keys.EXCLUDE, chosen.excluded);
  }

  private static Settings keepIfPiped(
      Settings settings,
      Setting<String> file,
      Setting<List<String>> list,
      NavigableSet<String> names) {
    return settings.get(file).isEmpty() || Files.isRegularFile(Path.of(settings.get(file)))
        ? settings
        : settings.with(file, "").with(list, String.join(",", names));
  }

  private static NavigableSet<String> names(List<String> listed, String file) {
    return Stream.concat(
            listed.stream(), file.isEmpty() ? Stream.empty() : HostList.read(file).stream())
        .map(name -> name.toLowerCase(Locale.ROOT))
        .collect(Collectors.toCollection(TreeSet::new));
  }

  public void check(Nodes nodes, Progress progress) {
    nodes.warnOfUnknown(
        new TreeSet<>(Sets.union(included, excluded)), "--include or --exclude", progress);
  }

  @Override
  public Decision judge(NodeInfo node) {
    if (!excluded.isEmpty() && node.namesAmong(excluded).findAny().isPresent()) {
      return Decision.no("%s is excluded by %s", node, Keys.EXCLUDE);
    }
    return included.isEmpty() || node.namesAmong(included).findAny().isPresent()
        ? Decision.YES
        : Decision.no("%s is not named by %s", node, Keys.INCLUDE);
  }

  @Override
  public String wayOut() {
    return "Take the DataNode out of --exclude, or add it to --include.";
  }
}
