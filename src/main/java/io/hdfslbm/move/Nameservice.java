package io.hdfslbm.move;

import io.hdfslbm.LbmException;
import io.hdfslbm.cluster.HdfsFile;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.cluster.Redundancy;
import io.hdfslbm.plan.PlannedMove;
import java.io.IOException;
import java.net.URI;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;

/** What the mover asks of a cluster. Each check throws {@link LbmException} with the reason. */
public interface Nameservice {
  URI uri();

  String blockPool();

  /**
   * The time between two heartbeats of a DataNode. The NameNode learns and orders nothing sooner.
   */
  Duration heartbeat();

  /** Fails in safe mode, during an upgrade, and on a NameNode that is too old. */
  void checkSafeToMove() throws IOException;

  /** Fails while the Balancer, the Mover or a storage policy satisfier runs. */
  void checkNoRival() throws IOException;

  /** No such program has run since this time, which is in the future while one does. */
  Instant rivalLastSeen() throws IOException;

  /** Fails after a failover, while the NameNode would keep both copies of a moved block. */
  void checkCanConfirm() throws IOException;

  /** Fails in safe mode, when the NameNode may not have heard of every copy. */
  void checkWritable() throws IOException;

  /** The blocks and block groups that wait to be copied or reconstructed. */
  long lowRedundancyBlocks() throws IOException;

  Redundancy redundancy() throws IOException;

  Nodes nodes() throws IOException;

  /**
   * In bytes. It changes whenever a DataNode enters or leaves service, and costs far less than
   * {@link #nodes}.
   */
  long capacityInService() throws IOException;

  /** The bytes a second that a DataNode allows for all its copies, if it says so. */
  OptionalLong balancingBandwidth(String node) throws IOException;

  /**
   * Asks the DataNodes themselves, all at once, since any may have stopped since its last
   * heartbeat.
   */
  List<String> silentAmong(List<String> nodes) throws IOException;

  /** The file that has taken over a group of one that is gone: by a concat, or in a snapshot. */
  Optional<HdfsFile> findHeir(String path, long group) throws IOException;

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
