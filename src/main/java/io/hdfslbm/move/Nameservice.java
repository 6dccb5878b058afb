package io.hdfslbm.move;

import io.hdfslbm.LbmException;
import io.hdfslbm.cluster.HdfsFile;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.plan.PlannedMove;
import java.io.IOException;
import java.net.URI;
import java.util.Optional;

/** What the mover asks of a cluster. Each check throws {@link LbmException} with the reason. */
public interface Nameservice {
  URI uri();

  String blockPool();

  /**
   * Fails in safe mode, during an upgrade, beside another mover, and on a NameNode that is too old.
   */
  void checkSafeToMove() throws IOException;

  /** Fails in safe mode, when the NameNode may not have heard of every copy. */
  void checkWritable() throws IOException;

  /** The blocks and block groups that wait to be copied or reconstructed. */
  long lowRedundancyBlocks() throws IOException;

  Nodes nodes() throws IOException;

  Optional<HdfsFile> find(String path) throws IOException;

  Optional<HdfsFile> findById(long fileId) throws IOException;

  /** The caller must hold the lock. */
  BlockCopier openCopier() throws IOException;

  /** Words a failure of any of these calls for the admin. */
  LbmException explain(Exception failure);

  /** The file that has the move's group: by its path, or by its id if it has been renamed. */
  default Optional<HdfsFile> fileOf(PlannedMove move) throws IOException {
    Optional<HdfsFile> byPath = find(move.path());
    if (move.fileId() == HdfsFile.UNKNOWN_ID
        || byPath.flatMap(file -> file.group(move.group())).isPresent()) {
      return byPath;
    }
    return findById(move.fileId()).or(() -> byPath);
  }
}
