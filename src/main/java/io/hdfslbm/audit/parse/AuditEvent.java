package io.hdfslbm.audit.parse;

import org.jspecify.annotations.Nullable;

/**
 * One line of the audit log. Paths are unescaped, but otherwise as the client typed them.
 *
 * @param user the effective user's name or principal; empty unless this is an open
 * @param client a hash of the address that an open came from, or 0 if the log does not say
 * @param path empty for {@link Kind#OTHER}
 * @param destination empty unless this is a rename
 * @param count how many opens, or dropped events, it stands for
 * @param blockRead null unless this is a {@link Kind#BLOCK_READ}
 */
public record AuditEvent(
    long epochMillis,
    Kind kind,
    String user,
    int client,
    String path,
    String destination,
    long count,
    @Nullable BlockRead blockRead) {
  /** What the line means for demand. */
  public enum Kind {
    OPEN,
    /** The NameNode's half of a WebHDFS read, before it redirects the client to a DataNode. */
    WEB_OPEN,
    /** Ranger allowed a read. The NameNode may have logged the same one. */
    PERMITTED_READ,
    /** A new file, which replaces any old one of that name. */
    CREATE,
    DELETE,
    /** A move to the trash, which ends its reads as a deletion does, but not its streams. */
    TRASH,
    /** To the destination, or into it if that is a folder. */
    RENAME,
    /** To exactly the destination, replacing what was there. */
    RENAME_OVER,
    /** From a DataNode's trace. */
    BLOCK_READ,
    /** The NameNode could not log so many events. */
    DROPPED,
    /** Denied, or a command that says nothing about demand. It still shows that time passed. */
    OTHER;

    public boolean isRead() {
      return this == OPEN || this == WEB_OPEN || this == PERMITTED_READ || this == BLOCK_READ;
    }
  }

  public static AuditEvent of(
      long epochMillis, Kind kind, String user, String path, String destination) {
    return new AuditEvent(epochMillis, kind, user, 0, path, destination, 1, null);
  }

  static AuditEvent open(long epochMillis, boolean webHdfs, String user, int client, String path) {
    return new AuditEvent(
        epochMillis, webHdfs ? Kind.WEB_OPEN : Kind.OPEN, user, client, path, "", 1, null);
  }

  /** The length of its texts, which bounds the memory that it holds. */
  public int chars() {
    return user.length() + path.length() + destination.length();
  }

  AuditEvent at(long millis) {
    return new AuditEvent(millis, kind, user, client, path, destination, count, blockRead);
  }

  public AuditEvent asOpen() {
    return new AuditEvent(
        epochMillis, Kind.OPEN, user, client, path, destination, count, blockRead);
  }

  AuditEvent times(long newCount) {
    return new AuditEvent(epochMillis, kind, user, client, path, destination, newCount, blockRead);
  }

  public static AuditEvent of(long epochMillis, BlockRead read) {
    return new AuditEvent(epochMillis, Kind.BLOCK_READ, "", 0, "", "", 1, read);
  }

  static AuditEvent dropped(long epochMillis, long count) {
    return new AuditEvent(epochMillis, Kind.DROPPED, "", 0, "", "", count, null);
  }

  public static AuditEvent other(long epochMillis) {
    return AuditEvent.of(epochMillis, Kind.OTHER, "", "", "");
  }
}
