package io.hdfslbm.cluster;

import com.google.common.base.CharMatcher;
import java.util.HashSet;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Finds the table of a file. It is the folder above the partitions, dates, buckets and hidden
 * folders that the file lies in, unless the paths that were read show where the table begins.
 */
public final class Tables {
  private static final Pattern SNAPSHOT = Pattern.compile("/\\.snapshot/[^/]+(?=/)");
  private static final Pattern HBASE =
      Pattern.compile(
          "(.*?)(?:/archive|/mobdir)?(/data/[^/]+/[^/]+)/(?:\\p{XDigit}{32}|\\.tabledesc)/.*");
  private static final Pattern IN_DATABASE = Pattern.compile(".*?/[^/]+\\.db/[^/]+(?=/)");

  /** The folders that stand at the top of a table, and nowhere else. */
  private static final Pattern MARK =
      Pattern.compile(
          "/(_delta_log/|\\.hoodie/|metadata/(snap-[^/]*\\.avro|[^/]*(\\.metadata\\.json|-m\\d+\\.avro))$)");

  /** A partition, or a bucket or a transaction by its number. Only a table has such folders. */
  private static final Pattern PART =
      Pattern.compile("[^=]+=.*|(bucket|base|(delete_)?delta|HIVE_UNION_SUBDIR)[-_]\\d.*");

  /** A date, a number or a hash. */
  private static final Pattern FIGURES = Pattern.compile("\\d[-\\d_.T]*|\\p{XDigit}{8,}");

  private static final CharMatcher HIDDEN = CharMatcher.anyOf("._");
  private static final Pattern NUMBERED = Pattern.compile("[-_]\\d");

  private final Set<String> marked = new HashSet<>();
  private final Set<String> partitioned = new HashSet<>();

  /** Takes all the paths that were read. */
  public Tables(Stream<String> paths) {
    Set<String> folders = new HashSet<>();
    paths
        .map(Tables::live)
        .forEach(
            path -> {
              Matcher mark = MARK.matcher(path);
              if (mark.find()) {
                marked.add(path.substring(0, mark.start()));
              }
              folders.add(HdfsPaths.parent(path));
            });
    folders.stream()
        .filter(folder -> PART.matcher(HdfsPaths.name(folder)).matches())
        .map(Tables::topOf)
        .forEach(partitioned::add);
  }

  /** A file that is in no table gives its folder. */
  public String of(String path) {
    String file = live(path);
    for (String folder = HdfsPaths.parent(file);
        folder.length() > 1 && !marked.isEmpty();
        folder = HdfsPaths.parent(folder)) {
      if (marked.contains(folder)) {
        return folder;
      }
    }
    Matcher hbase = HBASE.matcher(file);
    if (hbase.matches()) {
      return hbase.group(1) + hbase.group(2);
    }
    Matcher database = IN_DATABASE.matcher(file);
    if (database.lookingAt()) {
      return database.group();
    }
    String top = topOf(HdfsPaths.parent(file));
    // A folder beside a table's partitions holds its manifests or the like.
    return !partitioned.contains(top)
            && partitioned.contains(HdfsPaths.parent(top))
            && HdfsPaths.parent(top).length() > 1
        ? HdfsPaths.parent(top)
        : top;
  }

  private static String live(String path) {
    return SNAPSHOT.matcher(path).replaceFirst("");
  }

  /** Only the last folders count, since one above the table may have a "=" or a date too. */
  private static String topOf(String folder) {
    String top = folder;
    boolean isInner = true;
    for (String at = folder; at.length() > 1; at = HdfsPaths.parent(at)) {
      String name = HdfsPaths.name(at);
      boolean isHidden = HIDDEN.matches(name.charAt(0));
      boolean isPart = PART.matcher(name).matches() || FIGURES.matcher(name).matches();
      // What a job stages in a hidden folder, it numbers.
      if (!isHidden && !isPart && !NUMBERED.matcher(name).find()) {
        break;
      }
      isInner = isHidden || (isInner && isPart);
      top = isInner ? HdfsPaths.parent(at) : top;
    }
    return top;
  }
}
