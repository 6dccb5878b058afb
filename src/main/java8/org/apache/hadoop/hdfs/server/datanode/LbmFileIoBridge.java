package org.apache.hadoop.hdfs.server.datanode;

import java.lang.reflect.Field;
import java.util.function.LongConsumer;
import org.apache.hadoop.hdfs.server.datanode.fsdataset.FsVolumeSpi;
import org.jspecify.annotations.Nullable;

/**
 * Tells hdfs-lbm's plugin of the bytes that a DataNode's threads read from its disks. It sits in
 * Hadoop's package because the hook that it extends is package-private.
 */
public final class LbmFileIoBridge {
  private volatile @Nullable LongConsumer listener;

  /** The listener is called in the thread that read. Hadoop's own profiling goes on as before. */
  public LbmFileIoBridge(DataNode node, LongConsumer listener) throws ReflectiveOperationException {
    this.listener = listener;
    Field hook = FileIoProvider.class.getDeclaredField("profilingEventHook");
    hook.setAccessible(true);
    hook.set(node.getFileIoProvider(), new Hook(node));
  }

  /** The hook stays, since it has the sampling rate that an admin may have changed meanwhile. */
  public void stopListening() {
    listener = null;
  }

  private final class Hook extends ProfilingFileIoEvents {
    Hook(DataNode node) {
      super(node.getConf());
    }

    @Override
    public void afterFileIo(
        @Nullable FsVolumeSpi volume, FileIoProvider.OPERATION operation, long begin, long bytes) {
      super.afterFileIo(volume, operation, begin, bytes);
      LongConsumer current = listener;
      if (current != null
          && bytes > 0
          && (operation == FileIoProvider.OPERATION.TRANSFER
              || operation == FileIoProvider.OPERATION.READ)) {
        current.accept(bytes);
      }
    }
  }
}
