package io.hdfslbm.cluster;

import java.util.ArrayList;
import java.util.List;
import java.util.NavigableSet;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The spellings that HDFS accepts for one file. */
public final class HdfsPaths {
  /** Where hdfs-lbm keeps its own files. */
  public static final String STATE = "/system/lbm";

  private static final String RAW = "/.reserved/raw";
  private static final String INODES = "/.reserved/.inodes/";
  private static final Pattern SNAPSHOT = Pattern.compile("/\\.snapshot/[^/]+");

  /** As Hadoop's committers and shell, Hive, Spark, Impala, HBase, Flink and distcp name them. */
  private static final Pattern TEMPORARY =
      Pattern.compile("/[._][^/]*(tmp|temp(orary)?\\b|staging|inprogress)|\\._COPYING_$");

  private HdfsPaths() {}

  /** Drops what cannot change the file meant: {@code /.reserved/raw} and spare slashes. */
  public static String normalize(String path) {
    String plain = path.contains("//") ? path.replaceAll("/+", "/") : path;
    if (isAtOrUnder(plain, RAW)) {
      plain = plain.substring(RAW.length());
    }
    if (plain.endsWith("/")) {
      plain = plain.substring(0, plain.length() - 1);
    }
    return plain.isEmpty() ? "/" : plain;
  }

  public static boolean isAtOrUnder(String path, String folder) {
    return path.startsWith(folder)
        && (path.length() == folder.length()
            || path.charAt(folder.length()) == '/'
            || folder.equals("/"));
  }

  public static String ofInode(long fileId) {
    return INODES + fileId;
  }

  public static boolean isByInode(String path) {
    return path.startsWith(INODES);
  }

  public static boolean isInSnapshot(String path) {
    return SNAPSHOT.matcher(path).find();
  }

  /** Where the file was when the HDFS snapshot was taken. */
  public static String outsideSnapshot(String path) {
    return path.contains("/.snapshot/") ? SNAPSHOT.matcher(path).replaceFirst("") : path;
  }

  public static String parent(String path) {
    return path.substring(0, Math.max(1, path.lastIndexOf('/')));
  }

  public static String name(String path) {
    return path.substring(path.lastIndexOf('/') + 1);
  }

  public static String child(String folder, String name) {
    return folder.equals("/") ? "/" + name : folder + "/" + name;
  }

  /** Whether a writer keeps its work there until it is complete, and then renames it. */
  public static boolean isTemporary(String path) {
    return (path.contains("/_") || path.contains("/.") || path.endsWith("_"))
        && TEMPORARY.matcher(path).find();
  }

  public static boolean isInTrash(String path) {
    return path.contains("/.Trash/");
  }

  /** The path, and then each folder above it. */
  public static Stream<String> upwardsFrom(String path) {
    return Stream.concat(
        Stream.iterate(path, each -> each.length() > 1, HdfsPaths::parent), Stream.of("/"));
  }

  /** What follows a folder in a path at or under it: nothing, or a slash and more. */
  public static String rest(String path, String folder) {
    return folder.equals("/") ? path : path.substring(folder.length());
  }

  /** Those of the paths that are at or under this one. */
  public static List<String> atOrUnder(NavigableSet<String> paths, String path) {
    if (paths.isEmpty()) {
      return List.of();
    }
    String prefix = child(path, "");
    // '0' follows '/', so this range is everything under the folder.
    List<String> found =
        new ArrayList<>(
            paths.subSet(prefix, false, prefix.substring(0, prefix.length() - 1) + "0", false));
    if (paths.contains(path)) {
      found.add(path);
    }
    return found;
  }
}
