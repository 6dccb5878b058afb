package io.hdfslbm.hdfs;

import java.io.IOException;
import java.util.UUID;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.apache.hadoop.fs.Options;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.permission.FsPermission;
import org.apache.hadoop.hdfs.DistributedFileSystem;

/** Where hdfs-lbm keeps its state in HDFS. Only the superuser may look inside. */
public final class StateFolder {
  static final Path ROOT = new Path("/system/lbm");
  static final Path LOCK = new Path(ROOT, "lock");
  static final Path COOLING = new Path(ROOT, "cooling");

  /** Hadoop's NameNodeConnector insists on a lock file of its own. */
  public static final Path CONNECTOR_ID = new Path(ROOT, "connector.id");

  private StateFolder() {}

  static void create(DistributedFileSystem fs) throws IOException {
    // Apart, or /system would be private too.
    fs.mkdirs(ROOT.getParent());
    fs.mkdirs(ROOT, new FsPermission((short) 0700));
  }

  static void replace(DistributedFileSystem fs, String path, byte[] content) throws IOException {
    create(fs);
    Path file = new Path(path);
    Path draft = file.suffix("." + UUID.randomUUID() + ".tmp");
    try {
      try (FSDataOutputStream out =
          fs.createFile(draft)
              .replicate()
              .recursive()
              .permission(new FsPermission((short) 0600))
              .build()) {
        out.write(content);
      }
      fs.rename(draft, file, Options.Rename.OVERWRITE);
    } finally {
      fs.delete(draft, false);
    }
  }
}
