package io.hdfslbm.testing;

import static io.hdfslbm.testing.Clusters.MIB;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.hdfs.client.HdfsClientConfigKeys;

/** Keeps files of 3 MiB open as HBase would, and reads the first block of each in small pieces. */
public final class RegionServer implements AutoCloseable {
  private final AtomicLong preads = new AtomicLong();
  private final AtomicBoolean over = new AtomicBoolean();
  private final CompletableFuture<Void> reading;

  /** With 0, its streams never refresh. */
  public RegionServer(LiveCluster cluster, List<String> files, long refreshMillis)
      throws IOException {
    Configuration conf = new Configuration(cluster.fs().getConf());
    conf.setLong(
        HdfsClientConfigKeys.DFS_CLIENT_REFRESH_READ_BLOCK_LOCATIONS_MS_KEY, refreshMillis);
    // A refresher belongs to its context.
    conf.set(HdfsClientConfigKeys.DFS_CLIENT_CONTEXT, "refresh-" + refreshMillis);
    FileSystem fs = FileSystem.newInstance(cluster.hadoop().getURI(), conf);
    List<OpenFile> streams = new ArrayList<>();
    for (String file : files) {
      streams.add(new OpenFile(fs, file, LiveCluster.content(file, 3 * MIB), true));
    }
    reading =
        CompletableFuture.runAsync(
            () -> read(fs, streams), task -> new Thread(task, "region-server").start());
  }

  /** Returns how many there were, which may be a few more. */
  public long awaitPreads(int count) throws Exception {
    long start = preads.get();
    Await.until(
        "the streams have read on", () -> preads.get() >= start + count || reading.isDone());
    return preads.get() - start;
  }

  public void awaitSeconds(int seconds) throws Exception {
    Instant end = Instant.now().plusSeconds(seconds);
    Await.until("the streams have read for a while", () -> Instant.now().isAfter(end));
  }

  /** Throws if a read has failed. */
  @Override
  public void close() {
    over.set(true);
    reading.join();
  }

  private void read(FileSystem fs, List<OpenFile> streams) {
    Random random = new Random(1);
    try (fs) {
      while (!over.get()) {
        for (OpenFile stream : streams) {
          stream.read(512 * random.nextInt(2000), 4096);
          preads.incrementAndGet();
        }
        // The audit log of a real cluster never stands still.
        fs.getFileStatus(LiveCluster.path("/"));
        LockSupport.parkNanos(Duration.ofMillis(15).toNanos());
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
