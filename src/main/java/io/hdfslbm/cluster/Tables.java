package io.hdfslbm.cluster;

import java.util.HashSet;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Finds the table of a file from its path, as Hive, Iceberg, Delta, Hudi and HBase lay them out.
 */
public final class Tables {
  private static final Pattern HBASE =
      Pattern.compile(
          "(.*?)(?:/archive|/mobdir)?(/data/[^/]+/[^/]+)/(?:\\p{XDigit}{32}|\\.tabledesc)/.*");
  private static final Pattern IN_DATABASE = Pattern.compile(".*?/[^/]+\\.db/[^/]+(?=/)");

  /** The folders that stand at the top of a table, and nowhere else. */
  private static final Pattern MARK =
      Pattern.compile(
          "/(_delta_log/|\\.hoodie/|metadata/(snap-[^/]*\\.avro|[^/]*(\\.metadata\\.json|-m\\d+\\.avro))$)");

  /** A transaction's folder, or one for files that are being written. */
  private static final Pattern WITHIN =
      Pattern.compile(
          "/(base_\\d[^/]*|(delete_)?delta_\\d[^/]*|HIVE_UNION_SUBDIR_\\d+|_temporary|_change_data)/");

  private static final Pattern ICEBERG_FILE = Pattern.compile("\\d{5}-\\d+-\\p{XDigit}{8}-.*");
  private static final Pattern HUDI_FILE =
      Pattern.compile("[^_]+_\\d+-\\d+-\\d+_\\d+\\.\\w+|\\.[^_]+_\\d+\\.log\\..*");

  private final Set<String> marked = new HashSet<>();

  /** Takes all the paths that were read, since a table's own metadata shows where it begins. */
  public Tables(Stream<String> paths) {
    paths.forEach(
        path -> {
          Matcher mark = MARK.matcher(path);
          if (mark.find()) {
            marked.add(path.substring(0, mark.start()));
          }
        });
  }

  /** A file that is in no table gives its folder. */
  public String of(String file) {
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
    String name = HdfsPaths.name(file);
    int data = file.lastIndexOf("/data/");
    if (data > 0 && ICEBERG_FILE.matcher(name).matches()) {
      return file.substring(0, data);
    }
    Matcher within = WITHIN.matcher(file);
    String folder = HdfsPaths.parent(file);
    String top = within.find() ? file.substring(0, Math.max(1, within.start())) : folder;
    // Only the last ones are partitions: a folder above the table may have a "=" too.
    while (HdfsPaths.name(top).indexOf('=') > 0) {
      top = HdfsPaths.parent(top);
    }
    if (!top.equals(folder)) {
      return top;
    }
    if (!HUDI_FILE.matcher(name).matches()) {
      return folder;
    }
    // Hudi's partitions need have no "=". They are dates, or else taken to be one level deep.
    String undated = folder.replaceFirst("(/\\d{1,4}){1,4}$", "");
    return undated.isEmpty() || undated.equals(folder) ? HdfsPaths.parent(folder) : undated;
  }
}
