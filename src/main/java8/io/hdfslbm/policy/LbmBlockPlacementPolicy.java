package io.hdfslbm.policy;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import org.apache.hadoop.classification.InterfaceAudience;
import org.apache.hadoop.conf.Configurable;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.server.blockmanagement.BlockPlacementPolicyDefault;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * For {@code dfs.block.replicator.classname}. It places replicas as stock HDFS does, switches on
 * {@link LbmStripedBlockPlacementPolicy}, and keeps the Balancer and the Mover from weakening a
 * stripe, which they ask this policy about. It also keeps the Balancer off the hottest groups.
 */
@InterfaceAudience.Public
public final class LbmBlockPlacementPolicy extends BlockPlacementPolicyDefault
    implements Configurable {
  private static final Logger LOG = LoggerFactory.getLogger(LbmBlockPlacementPolicy.class);

  private @Nullable Configuration conf;
  private @Nullable HotGroups hotGroups;
  private @Nullable HiddenNodes hiddenNodes;

  /** Hadoop calls this by reflection. */
  public LbmBlockPlacementPolicy() {}

  /** Hadoop calls this before it reads the key of the striped policy from the same object. */
  @Override
  public void setConf(Configuration conf) {
    this.conf = conf;
    String key = DFSConfigKeys.DFS_BLOCK_PLACEMENT_EC_CLASSNAME_KEY;
    String[] sources = conf.getPropertySources(key);
    String striped = LbmStripedBlockPlacementPolicy.class.getName();
    if (conf.get(key) == null
        || (sources != null && Arrays.equals(sources, new String[] {"hdfs-default.xml"}))) {
      conf.set(key, striped, getClass().getSimpleName());
      LOG.info("{} was Hadoop's default, and is now {}", key, striped);
    } else if (!striped.equals(conf.get(key))) {
      LOG.info("{} stays {}", key, conf.get(key));
    }
  }

  @Override
  public @Nullable Configuration getConf() {
    return conf;
  }

  /**
   * Adds the rack rule, and spares hot groups. Nothing tells a striped block from a replicated one
   * here, but for up to three replicas the rule allows just what stock HDFS does, unless the
   * target's rack has hidden nodes.
   *
   * @param candidates the holders that the caller knows of, and the target
   */
  @Override
  public boolean isMovable(
      Collection<DatanodeInfo> candidates, DatanodeInfo source, DatanodeInfo target) {
    List<DatanodeInfo> holders = new ArrayList<>(candidates);
    holders.remove(target);
    HiddenNodes hidden = hiddenNodes();
    hidden.sawAll(candidates);
    return super.isMovable(candidates, source, target)
        && new RackGuard(holders, hidden).allows(source, target)
        && !isHot(holders, source, target);
  }

  /** The Balancer has listed its nodes by the time that it asks about a block. */
  private synchronized HiddenNodes hiddenNodes() {
    if (hiddenNodes == null) {
      hiddenNodes = conf == null ? HiddenNodes.NONE : HiddenNodes.besides(clusterMap, conf);
    }
    return hiddenNodes;
  }

  /**
   * The NameNode never comes here, so this may wait for the profile. The Balancer makes a new
   * policy for each iteration.
   */
  private synchronized boolean isHot(
      List<DatanodeInfo> holders, DatanodeInfo source, DatanodeInfo target) {
    if (hotGroups == null) {
      Forecast forecast = conf == null ? null : ProfileCache.of(conf, Runnable::run).forecast();
      hotGroups = new HotGroups(forecast == null ? new int[0] : forecast.hotGroups);
    }
    return hotGroups.spares(holders, source, target);
  }
}
