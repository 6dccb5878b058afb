package io.hdfslbm.datanode;

import java.lang.reflect.Field;
import org.apache.hadoop.hdfs.server.datanode.DataNode;
import org.apache.hadoop.hdfs.server.datanode.FaultInjectorFileIoEvents;
import org.apache.hadoop.hdfs.server.datanode.FileIoProvider;
import org.apache.hadoop.hdfs.server.datanode.fsdataset.FsVolumeSpi;
import org.jspecify.annotations.Nullable;

/**
 * Tells {@link FirstPacket} and {@link UntracedReads} what a DataNode's threads ask of its disks.
 * It goes in front of the only public hook on file I/O, which in Hadoop does nothing.
 */
final class DiskTap extends FaultInjectorFileIoEvents {
  private final ReadCounter counter;
  private final FaultInjectorFileIoEvents next;

  private DiskTap(DataNode node, ReadCounter counter, FaultInjectorFileIoEvents next) {
    super(node.getConf());
    this.counter = counter;
    this.next = next instanceof DiskTap ? ((DiskTap) next).next : next;
  }

  /** It is never taken out again. Without the trace's tap, no read is waiting for its bytes. */
  static void install(DataNode node, ReadCounter counter) throws ReflectiveOperationException {
    Field hook = FileIoProvider.class.getDeclaredField("faultInjectorEventHook");
    hook.setAccessible(true);
    FileIoProvider provider = node.getFileIoProvider();
    hook.set(provider, new DiskTap(node, counter, (FaultInjectorFileIoEvents) hook.get(provider)));
  }

  @Override
  public void beforeMetadataOp(@Nullable FsVolumeSpi volume, FileIoProvider.OPERATION operation) {
    if (operation == FileIoProvider.OPERATION.OPEN) {
      FirstPacket.opening(System.nanoTime());
    }
    next.beforeMetadataOp(volume, operation);
  }

  @Override
  public void beforeFileIo(
      @Nullable FsVolumeSpi volume, FileIoProvider.OPERATION operation, long bytes) {
    if (operation == FileIoProvider.OPERATION.TRANSFER
        || operation == FileIoProvider.OPERATION.READ) {
      FirstPacket.asking(bytes, System.nanoTime());
      UntracedReads.heard(counter, bytes);
    }
    next.beforeFileIo(volume, operation, bytes);
  }
}
