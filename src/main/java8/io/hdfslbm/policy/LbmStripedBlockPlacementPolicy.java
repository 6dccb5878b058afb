package io.hdfslbm.policy;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import org.apache.hadoop.classification.InterfaceAudience;
import org.apache.hadoop.conf.Configurable;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.StorageType;
import org.apache.hadoop.hdfs.AddBlockFlag;
import org.apache.hadoop.hdfs.protocol.BlockStoragePolicy;
import org.apache.hadoop.hdfs.server.blockmanagement.BlockPlacementPolicyRackFaultTolerant;
import org.apache.hadoop.hdfs.server.blockmanagement.DatanodeStorageInfo;
import org.apache.hadoop.net.Node;
import org.apache.hadoop.net.NodeBase;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * For {@code dfs.block.placement.ec.classname}. Stock HDFS draws the nodes of a new group at
 * random, with all its guarantees; {@link Dealer} decides which of them gets which index. Every
 * node is drawn as often as before, so disks fill evenly.
 */
@InterfaceAudience.Public
public final class LbmStripedBlockPlacementPolicy extends BlockPlacementPolicyRackFaultTolerant
    implements Configurable {
  private static final Logger LOG = LoggerFactory.getLogger(LbmStripedBlockPlacementPolicy.class);
  private static final PlacementMetrics METRICS = PlacementMetrics.INSTANCE;

  private final Dealer dealer = new Dealer();
  private final Forecast withoutProfile = Forecast.none();
  private final AtomicBoolean faultLogged = new AtomicBoolean();
  private @Nullable Configuration conf;
  private @Nullable ProfileCache profile;

  /** Hadoop calls this by reflection. */
  public LbmStripedBlockPlacementPolicy() {}

  /** Does no I/O and starts no thread: the Balancer builds this policy too, and never uses it. */
  @Override
  public void setConf(Configuration conf) {
    this.conf = conf;
    try {
      profile = ProfileCache.of(conf);
      METRICS.register();
    } catch (RuntimeException | LinkageError e) {
      fault(e);
    }
  }

  @Override
  public @Nullable Configuration getConf() {
    return conf;
  }

  /** A write that names favoured nodes does not come this way, and is placed as stock HDFS does. */
  @Override
  public DatanodeStorageInfo[] chooseTarget(
      String src,
      int count,
      @Nullable Node writer,
      List<DatanodeStorageInfo> chosen,
      boolean returnChosen,
      @Nullable Set<Node> excluded,
      long blockSize,
      BlockStoragePolicy storagePolicy,
      @Nullable EnumSet<AddBlockFlag> flags) {
    // Stock HDFS adds to the set that it is given.
    Set<Node> barred = excluded == null ? new HashSet<>() : new HashSet<>(excluded);
    // A stripe cannot be local, and a block of every group would fill the writer's disks.
    boolean avoidsWriter =
        flags != null
            && (flags.contains(AddBlockFlag.NO_LOCAL_WRITE)
                || flags.contains(AddBlockFlag.NO_LOCAL_RACK));
    Node near = chosen.isEmpty() && !avoidsWriter ? null : writer;
    DatanodeStorageInfo[] stock =
        super.chooseTarget(
            src, count, near, chosen, returnChosen, excluded, blockSize, storagePolicy, flags);
    try {
      ProfileCache cache = requireNonNull(profile);
      METRICS.follow(cache);
      Forecast usable = cache.forecast();
      List<DatanodeStorageInfo> targets = checked(stock, chosen, barred, blockSize);
      // Hadoop does not say which index it rebuilds, and its own random choice cannot herd.
      if (chosen.isEmpty()) {
        targets =
            dealer.inIndexOrder(
                src == null ? "/" : src,
                targets,
                count - Parity.ofWidth(count),
                usable == null ? withoutProfile : usable);
      }
      (usable == null ? METRICS.withoutProfile : METRICS.withProfile).increment();
      return targets.toArray(DatanodeStorageInfo.EMPTY_ARRAY);
    } catch (RuntimeException | LinkageError e) {
      // During reconstruction, an exception here would end the NameNode.
      fault(e);
      return stock;
    }
  }

  /**
   * Replaces the excluded and repeated nodes that stock HDFS can return when racks are few
   * (HDFS-17227), and adds all the group's nodes to {@code barred}.
   */
  private List<DatanodeStorageInfo> checked(
      DatanodeStorageInfo[] stock,
      List<DatanodeStorageInfo> chosen,
      Set<Node> barred,
      long blockSize) {
    chosen.forEach(storage -> addToExcludedNodes(storage.getDatanodeDescriptor(), barred));
    List<DatanodeStorageInfo> group = new ArrayList<>(chosen);
    List<DatanodeStorageInfo> targets = new ArrayList<>();
    List<StorageType> missing = new ArrayList<>();
    for (DatanodeStorageInfo storage : stock) {
      if (barred.add(storage.getDatanodeDescriptor())) {
        group.add(storage);
        targets.add(storage);
      } else if (chosen.contains(storage) && !targets.contains(storage)) {
        targets.add(storage);
      } else {
        missing.add(storage.getStorageType());
      }
    }
    for (StorageType type : missing) {
      DatanodeStorageInfo other = null;
      for (int mostInRack = 1; other == null && mostInRack <= group.size() + 1; mostInRack++) {
        other = draw(type, mostInRack, group, barred, blockSize);
      }
      if (other != null) {
        group.add(other);
        targets.add(other);
      }
    }
    return targets;
  }

  /** A random storage that passes stock HDFS's checks, whose node is then barred; or null. */
  private @Nullable DatanodeStorageInfo draw(
      StorageType type,
      int mostInRack,
      List<DatanodeStorageInfo> group,
      Set<Node> barred,
      long blockSize) {

    try {
      DatanodeStorageInfo drawn =
          chooseRandom(
              1,
              NodeBase.ROOT,
              new HashSet<>(barred),
              blockSize,
              mostInRack,
              new ArrayList<>(group),
              true,
              new EnumMap<>(Collections.singletonMap(type, 1)));
      barred.add(drawn.getDatanodeDescriptor());
      return drawn;
    } catch (NotEnoughReplicasException none) {
      return null;
    }
  }

  private void fault(Throwable cause) {
    METRICS.faults.increment();
    if (faultLogged.compareAndSet(false, true)) {
      LOG.error(
          "Falling back on stock placement. Further faults are only counted, in the metrics {}.",
          PlacementMetrics.NAME,
          cause);
    }
  }
}
