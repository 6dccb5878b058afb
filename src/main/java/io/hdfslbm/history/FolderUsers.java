package io.hdfslbm.history;

import com.google.common.cache.CacheBuilder;
import com.google.common.cache.CacheLoader;
import com.google.common.cache.LoadingCache;
import io.hdfslbm.audit.parse.AuditEvent;
import io.hdfslbm.cluster.HdfsPaths;
import io.hdfslbm.reads.UserShares;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;

/**
 * Who opened the files of each folder in each minute. That costs far less memory than the users of
 * each file, and a folder's files mostly have the same. Any thread may call it.
 */
public final class FolderUsers {
  /** Past this, the folder that was opened least lately is forgotten. */
  private static final int MOST_FOLDERS = 10_000;

  private static final int USERS_OF_A_FOLDER = 8;
  private static final long MINUTE = Duration.ofMinutes(1).toMillis();

  private final LoadingCache<String, UserShares> folders =
      CacheBuilder.newBuilder()
          .concurrencyLevel(1)
          .maximumSize(MOST_FOLDERS)
          .build(CacheLoader.from(() -> new UserShares(USERS_OF_A_FOLDER)));
  private final long minutesKept;
  private long nextSweep;

  public FolderUsers(Duration kept) {
    minutesKept = kept.toMinutes() + 1;
  }

  public synchronized void add(AuditEvent open) {
    long minute = open.epochMillis() / MINUTE;
    if (minute >= nextSweep) {
      folders.asMap().values().forEach(users -> users.dropBefore(minute - minutesKept));
      nextSweep = minute + minutesKept;
    }
    folders
        .getUnchecked(HdfsPaths.parent(HdfsPaths.normalize(open.path())))
        .add(open.user(), minute, open.count());
  }

  /** Each user's opens in the minutes that touch this time. */
  synchronized Map<String, Long> of(String folder, Instant from, Instant to) {
    UserShares users = folders.getIfPresent(folder);
    return users == null
        ? Map.of()
        : users.opens(from.toEpochMilli() / MINUTE, to.toEpochMilli() / MINUTE);
  }
}
