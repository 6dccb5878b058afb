package io.hdfslbm.demo;

import com.google.common.collect.HashMultiset;
import com.google.common.collect.ImmutableMultiset;
import com.google.common.collect.Multiset;
import com.google.common.util.concurrent.Uninterruptibles;
import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.hdfslbm.Units;
import java.lang.reflect.Field;
import java.time.Duration;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import java.util.function.ToLongFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.hadoop.hdfs.MiniDFSCluster;
import org.apache.hadoop.hdfs.server.datanode.DataNode;
import org.apache.hadoop.hdfs.server.datanode.FaultInjectorFileIoEvents;
import org.apache.hadoop.hdfs.server.datanode.FileIoProvider;
import org.apache.hadoop.hdfs.server.datanode.fsdataset.FsVolumeSpi;
import org.jspecify.annotations.Nullable;

/**
 * Gives each disk of a MiniDFSCluster a queue and each DataNode an LRU page cache, through Hadoop's
 * hook for injecting faults. Each MiB of an erasure-coded block, or the rest of it, holds its disk
 * for a fixed time, whether a client reads it or a copy reads or writes it. Zero-copy and the
 * counters work as ever, and the DataNode's timings include the wait. Thread-safe.
 */
public final class DiskQueues {
  /** A DataNode names the thread for its work. The hook is told no more than the disk. */
  private static final Pattern WORK =
      Pattern.compile("(Sending|Copying|Replacing) block \\S*blk_(-?\\d+)");

  /** What one thread is doing. */
  private static final class Work {
    final boolean isForAClient;
    final long block;
    long bytes;
    boolean misses;

    Work(boolean isForAClient, long block) {
      this.isForAClient = isForAClient;
      this.block = block;
    }
  }

  private static final ThreadLocal<@Nullable Work> DOING = new ThreadLocal<>();
  private final Map<String, Long> freeAt = new HashMap<>();

  /** By a DataNode's id, its cached blocks, the least lately used first. */
  private final Map<String, Set<Long>> caches = new HashMap<>();

  private final Multiset<String> missesByDisk = HashMultiset.create();
  private long reads;
  private int cachedBlocks;
  private volatile boolean chargesReplicas;
  private ToLongFunction<String> nanosByDisk = disk -> 0;

  /**
   * The block reads of clients in some time.
   *
   * @param misses by the storage id
   */
  record Tally(long reads, Multiset<String> misses) {
    int ofBusiest() {
      return misses.entrySet().stream().mapToInt(Multiset.Entry::getCount).max().orElse(0);
    }

    double cachedShare() {
      return 1 - (double) misses.size() / (double) reads;
    }
  }

  private DiskQueues() {}

  /** At first a disk takes no time, and nothing is cached. */
  public static DiskQueues on(MiniDFSCluster cluster) {
    DiskQueues queues = new DiskQueues();
    try {
      Field hook = FileIoProvider.class.getDeclaredField("faultInjectorEventHook");
      hook.setAccessible(true);
      for (DataNode node : cluster.getDataNodes()) {
        hook.set(node.getFileIoProvider(), queues.new Hook(node.getDatanodeUuid()));
      }
    } catch (ReflectiveOperationException e) {
      throw new LinkageError(e.getMessage(), e);
    }
    return queues;
  }

  /** Takes the time of a read, by the storage id. */
  public synchronized void charge(ToLongFunction<String> nanos) {
    nanosByDisk = nanos;
  }

  void chargeReplicatedBlocksToo() {
    chargesReplicas = true;
  }

  /** Gives each DataNode an empty cache, which holds so many whole blocks. */
  synchronized void cache(int blocks) {
    cachedBlocks = blocks;
    caches.clear();
  }

  /**
   * Counts a client's read and caches its block, without taking any time. Returns whether it
   * missed.
   */
  @CanIgnoreReturnValue
  synchronized boolean read(String node, String disk, long block) {
    boolean misses = use(node, block);
    reads++;
    missesByDisk.add(disk, misses ? 1 : 0);
    return misses;
  }

  /** Since the last call. */
  @CanIgnoreReturnValue
  synchronized Tally takeTally() {
    Tally tally = new Tally(reads, ImmutableMultiset.copyOf(missesByDisk));
    reads = 0;
    missesByDisk.clear();
    return tally;
  }

  private synchronized boolean use(String node, long block) {
    Set<Long> cache = caches.computeIfAbsent(node, id -> new LinkedHashSet<>());
    boolean misses = !cache.remove(block);
    cache.add(block);
    if (cache.size() > cachedBlocks) {
      cache.remove(cache.iterator().next());
    }
    return misses;
  }

  /** Also for work that is no read of HDFS. Returns how long the request takes, with its wait. */
  @CanIgnoreReturnValue
  synchronized Duration enqueue(String disk) {
    long now = System.nanoTime();
    long done = Math.max(now, freeAt.getOrDefault(disk, now)) + nanosByDisk.applyAsLong(disk);
    freeAt.put(disk, done);
    return Duration.ofNanos(done - now);
  }

  private final class Hook extends FaultInjectorFileIoEvents {
    private final String node;

    @SuppressWarnings(
        "NullAway") // Without a configuration it is switched off, which only its own methods heed.
    Hook(String node) {
      super(null);
      this.node = node;
    }

    /** A block's files are opened before its first byte. */
    @Override
    public void beforeMetadataOp(FsVolumeSpi volume, FileIoProvider.OPERATION operation) {
      if (operation == FileIoProvider.OPERATION.OPEN) {
        Matcher name = WORK.matcher(Thread.currentThread().getName());
        DOING.set(
            name.find() && (chargesReplicas || name.group(2).startsWith("-"))
                ? new Work(name.group(1).equals("Sending"), Long.parseLong(name.group(2)))
                : null);
      }
    }

    @Override
    public void beforeFileIo(FsVolumeSpi volume, FileIoProvider.OPERATION operation, long length) {
      Work own = DOING.get();
      // A block's bytes are sent by zero-copy, so a plain read is one of its checksums.
      if (own == null
          || (operation != FileIoProvider.OPERATION.TRANSFER
              && operation != FileIoProvider.OPERATION.WRITE)) {
        return;
      }
      if (own.bytes == 0) {
        own.misses =
            own.isForAClient ? read(node, volume.getStorageID(), own.block) : use(node, own.block);
      }
      boolean startsAMib =
          own.bytes == 0 || (own.bytes - 1) / Units.MIB < (own.bytes + length - 1) / Units.MIB;
      own.bytes += length;
      if (own.misses && startsAMib) {
        Uninterruptibles.sleepUninterruptibly(enqueue(volume.getStorageID()));
      }
    }
  }
}
