package io.hdfslbm.testing;

import com.google.common.util.concurrent.Uninterruptibles;
import java.lang.reflect.Field;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.ToLongFunction;
import org.apache.hadoop.hdfs.MiniDFSCluster;
import org.apache.hadoop.hdfs.server.datanode.DataNode;
import org.apache.hadoop.hdfs.server.datanode.FaultInjectorFileIoEvents;
import org.apache.hadoop.hdfs.server.datanode.FileIoProvider;
import org.apache.hadoop.hdfs.server.datanode.fsdataset.FsVolumeSpi;

/**
 * Gives each disk of a MiniDFSCluster a queue, through Hadoop's hook for injecting faults. A block
 * read holds its disk for a fixed time before its first packet. Zero-copy and the counters work as
 * ever, and the DataNode's timings of its disks include the wait.
 */
public final class DiskQueues extends FaultInjectorFileIoEvents {
  private static final ThreadLocal<Boolean> JUST_OPENED = ThreadLocal.withInitial(() -> false);
  private final Map<String, Long> freeAt = new ConcurrentHashMap<>();
  private volatile ToLongFunction<String> nanosByVolume = volume -> 0;

  private DiskQueues() {
    super(null);
  }

  public static DiskQueues on(MiniDFSCluster cluster) throws ReflectiveOperationException {
    DiskQueues queues = new DiskQueues();
    Field hook = FileIoProvider.class.getDeclaredField("faultInjectorEventHook");
    hook.setAccessible(true);
    for (DataNode node : cluster.getDataNodes()) {
      hook.set(node.getFileIoProvider(), queues);
    }
    return queues;
  }

  /** Takes the time of a block read, by the storage id. */
  public void charge(ToLongFunction<String> nanos) {
    nanosByVolume = nanos;
  }

  @Override
  public void beforeMetadataOp(FsVolumeSpi volume, FileIoProvider.OPERATION operation) {
    if (operation == FileIoProvider.OPERATION.OPEN) {
      JUST_OPENED.set(true);
    }
  }

  @Override
  public void beforeFileIo(FsVolumeSpi volume, FileIoProvider.OPERATION operation, long length) {
    if (operation == FileIoProvider.OPERATION.TRANSFER && JUST_OPENED.get()) {
      JUST_OPENED.set(false);
      long now = System.nanoTime();
      long done =
          freeAt.compute(
              volume.getStorageID(),
              (id, busyUntil) ->
                  Math.max(now, busyUntil == null ? now : busyUntil)
                      + nanosByVolume.applyAsLong(id));
      Uninterruptibles.sleepUninterruptibly(Duration.ofNanos(done - now));
    }
  }
}
