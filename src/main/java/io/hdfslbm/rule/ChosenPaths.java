package io.hdfslbm.rule;

import io.hdfslbm.cluster.HdfsPaths;
import io.hdfslbm.cluster.Renames;
import io.hdfslbm.config.Keys;
import io.hdfslbm.config.Settings;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Only files that the admin has chosen may move. */
public record ChosenPaths(List<Pattern> included, List<Pattern> excluded, Renames renames)
    implements Rule {

  public static ChosenPaths from(Settings settings) {
    return new ChosenPaths(
        settings.get(Keys.INCLUDE_PATH).stream().map(ChosenPaths::atOrUnder).toList(),
        settings.get(Keys.EXCLUDE_PATH).stream().map(ChosenPaths::atOrUnder).toList(),
        Renames.NONE);
  }

  /** The same, but a file that was excluded stays so under its new name. */
  ChosenPaths following(Renames known) {
    return new ChosenPaths(included, excluded, known);
  }

  /** A file known only by its inode could be anywhere, so any filter leaves it out. */
  public boolean contains(String path) {
    if (included.isEmpty() && excluded.isEmpty()) {
      return true;
    }
    return !HdfsPaths.isByInode(path)
        && (included.isEmpty() || matches(included, path))
        && !matches(excluded, path)
        && renames.noteOf(path).stream()
            .flatMap(note -> note.formerNames().stream())
            .noneMatch(name -> matches(excluded, name));
  }

  @Override
  public Decision judge(Departure departure) {
    String path = departure.file().path();
    return contains(path)
        ? Decision.YES
        : Decision.no(
            "the file is left out by %s",
            included.isEmpty() || matches(included, path) ? Keys.EXCLUDE_PATH : Keys.INCLUDE_PATH);
  }

  private static boolean matches(List<Pattern> patterns, String path) {
    String live = HdfsPaths.outsideSnapshot(path);
    return patterns.stream()
        .anyMatch(
            pattern -> pattern.matcher(path).lookingAt() || pattern.matcher(live).lookingAt());
  }

  private static Pattern atOrUnder(String glob) {
    String path = HdfsPaths.normalize(glob);
    String regex =
        path.codePoints()
            .mapToObj(
                c -> c == '*' ? "[^/]*" : c == '?' ? "[^/]" : Pattern.quote(Character.toString(c)))
            .collect(Collectors.joining());
    return Pattern.compile(path.equals("/") ? regex : regex + "(/|\\z)");
  }

  @Override
  public String wayOut() {
    return "Take the files out of --exclude-path, or add them to --include-path.";
  }
}
