package io.hdfslbm.datanode;

import java.lang.reflect.Field;
import org.apache.hadoop.hdfs.server.datanode.DataNode;
import org.apache.hadoop.hdfs.server.datanode.FaultInjectorFileIoEvents;
import org.apache.hadoop.hdfs.server.datanode.FileIoProvider;
import org.apache.hadoop.hdfs.server.datanode.fsdataset.FsVolumeSpi;
import org.jspecify.annotations.Nullable;

/**
 * Tells {@link UntracedReads} of the bytes that a DataNode's threads ask of its disks. It takes the
 * place of the only public hook on file I/O, which in Hadoop does nothing.
 */
final class DiskTap extends FaultInjectorFileIoEvents {
  private final DataNode node;
  private final ReadCounter counter;

  DiskTap(DataNode node, ReadCounter counter) {
    super(node.getConf());
    this.node = node;
    this.counter = counter;
  }

  /** It is never taken out again. Without the trace's tap, no read is waiting for its bytes. */
  void install() throws ReflectiveOperationException {
    Field hook = FileIoProvider.class.getDeclaredField("faultInjectorEventHook");
    hook.setAccessible(true);
    hook.set(node.getFileIoProvider(), this);
  }

  @Override
  public void beforeFileIo(
      @Nullable FsVolumeSpi volume, FileIoProvider.OPERATION operation, long bytes) {
    if (operation == FileIoProvider.OPERATION.TRANSFER
        || operation == FileIoProvider.OPERATION.READ) {
      UntracedReads.heard(counter, bytes);
    }
  }
}
