package io.hdfslbm.audit;

import io.hdfslbm.LbmException;
import io.hdfslbm.Units;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.hadoop.conf.Configuration;

/** Expands files, folders and globs into log files. A name without a scheme is local. */
public final class LogFinder {
  /** All logs are open at once while they are merged. */
  public static final int MAX_FILES = 4096;

  /** A follower lists old logs too, which pile up for as long as it runs. */
  private static final int MAX_LISTED = 100_000;

  private final Listing toRead;
  private final Listing toFollow;

  public LogFinder(Configuration conf) {
    toRead = new Listing(conf, MAX_FILES);
    toFollow = new Listing(conf, MAX_LISTED);
  }

  /** Returns each file once, in the order of their names. Every pattern must match something. */
  public List<LogFile> find(List<String> patterns) {
    Map<URI, LogFile> found = new TreeMap<>();
    for (String pattern : patterns) {
      List<LogFile> files = toRead.of(pattern);
      if (files.isEmpty()) {
        throw notFound(pattern);
      }
      files.forEach(file -> found.putIfAbsent(file.identity(), file));
      if (found.size() > MAX_FILES) {
        throw LbmException.badInput(
            Units.format("--audit-log names more than %,d files.", MAX_FILES),
            "Narrow it to the logs that cover the window.");
      }
    }
    return found.values().stream().filter(file -> !isCompressedTwin(file, found)).toList();
  }

  /**
   * For following: what a pattern matches now, which may be nothing. A plain file name also stands
   * for its rotated copies.
   */
  public List<LogFile> findWithRotated(String pattern) {
    List<LogFile> files = new ArrayList<>(toFollow.of(pattern));
    if (!pattern.isEmpty() && !Listing.isGlob(pattern) && !pattern.endsWith("/")) {
      files.addAll(toFollow.of(Rotation.globNear(pattern), Rotation.copiesOf(pattern)));
    }
    if (files.size() > MAX_LISTED
        || files.stream().anyMatch(file -> file.bytes() == LogFile.STREAM)) {
      throw LbmException.badInput(
          Units.format(
              "Cannot follow %s: it is a pipe, or more than %,d files.", pattern, MAX_LISTED),
          "Give the files that the NameNodes write, and their rotated copies.");
    }
    return files;
  }

  /** Throws unless a pattern matches. The log of a standby NameNode may come later. */
  public void checkAnyToFollow(List<String> patterns) {
    if (patterns.stream().map(this::findWithRotated).mapToInt(List::size).sum() == 0) {
      throw notFound(String.join(" or ", patterns));
    }
  }

  private static LbmException notFound(String pattern) {
    return LbmException.badInput(
        "No audit log found at " + pattern + ".",
        "Give the NameNode's hdfs-audit.log or a DataNode's client trace, its folder or a glob. If the NameNode writes none, see conf-examples/log4j.properties.");
  }

  /** Whether reading it may need a Kerberos login. */
  public static boolean isRemote(String pattern) {
    return Listing.isRemote(pattern);
  }

  /** While a rotated log is being compressed, the same lines exist under both names. */
  private static boolean isCompressedTwin(LogFile file, Map<URI, LogFile> all) {
    String name = file.identity().toString();
    String plainName = Rotation.beforeCompression(name);
    LogFile plain = plainName.equals(name) ? null : all.get(URI.create(plainName));
    if (plain == null) {
      return false;
    }
    try (InputStream zipped = file.open();
        InputStream original = plain.open()) {
      return Arrays.equals(zipped.readNBytes(1024), original.readNBytes(1024));
    } catch (EOFException hardlyBegun) {
      return true;
    } catch (IOException e) {
      throw LogFile.unreadable(file.name(), e);
    }
  }
}
