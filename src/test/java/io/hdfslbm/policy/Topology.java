package io.hdfslbm.policy;

import static org.assertj.core.api.Assertions.assertThat;

import io.hdfslbm.Units;
import io.hdfslbm.config.Keys;
import io.hdfslbm.profile.LoadProfile;
import io.hdfslbm.profile.ProfileFile;
import io.hdfslbm.testing.Clusters;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.apache.commons.lang3.reflect.MethodUtils;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.StorageType;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.HdfsConfiguration;
import org.apache.hadoop.hdfs.net.DFSNetworkTopology;
import org.apache.hadoop.hdfs.protocol.BlockStoragePolicy;
import org.apache.hadoop.hdfs.protocol.BlockType;
import org.apache.hadoop.hdfs.protocol.DatanodeID;
import org.apache.hadoop.hdfs.server.blockmanagement.BlockManagerTestUtil;
import org.apache.hadoop.hdfs.server.blockmanagement.BlockPlacementPolicies;
import org.apache.hadoop.hdfs.server.blockmanagement.BlockPlacementPolicy;
import org.apache.hadoop.hdfs.server.blockmanagement.BlockStoragePolicySuite;
import org.apache.hadoop.hdfs.server.blockmanagement.DatanodeDescriptor;
import org.apache.hadoop.hdfs.server.blockmanagement.DatanodeStorageInfo;
import org.apache.hadoop.hdfs.server.protocol.DatanodeStorage;
import org.apache.hadoop.net.Node;

/** A NameNode's view of many DataNodes, with no cluster behind it. */
final class Topology {
  static final BlockStoragePolicy HOT =
      BlockStoragePolicySuite.createDefaultSuite().getDefaultPolicy();

  final List<DatanodeStorageInfo> storages = new ArrayList<>();
  private final Configuration conf = new HdfsConfiguration();
  private final DFSNetworkTopology network = DFSNetworkTopology.getInstance(conf);

  /** Node i is in the rack that the function names. */
  Topology(int nodes, IntFunction<String> rackOf) {
    this(nodes, rackOf, i -> StorageType.DISK);
  }

  Topology(int nodes, IntFunction<String> rackOf, IntFunction<StorageType> typeOf) {
    conf.setBoolean(DFSConfigKeys.DFS_NAMENODE_REDUNDANCY_CONSIDERLOAD_KEY, false);
    for (int i = 0; i < nodes; i++) {
      DatanodeDescriptor node =
          new DatanodeDescriptor(
              new DatanodeID(
                  "127.1." + i / 250 + "." + i % 250, "dn" + i, Clusters.id(i), 1, 2, 3, 4),
              rackOf.apply(i));
      DatanodeStorageInfo storage =
          BlockManagerTestUtil.updateStorage(
              node, new DatanodeStorage("s" + i, DatanodeStorage.State.NORMAL, typeOf.apply(i)));
      storage.setUtilizationForTesting(Clusters.TIB, 0, Clusters.TIB, 0);
      node.setLastUpdateMonotonic(Long.MAX_VALUE / 2);
      network.add(node);
      storages.add(storage);
    }
  }

  DatanodeDescriptor node(int i) {
    return storages.get(i).getDatanodeDescriptor();
  }

  int numberOf(DatanodeStorageInfo storage) {
    return Integer.parseInt(storage.getStorageID().substring(1));
  }

  BlockPlacementPolicy stock() {
    return new BlockPlacementPolicies(conf, null, network, null).getPolicy(BlockType.STRIPED);
  }

  BlockPlacementPolicy ours(BlockType type) {
    return ours(type, "file:///no/such/profile");
  }

  private BlockPlacementPolicy ours(BlockType type, String profile) {
    Configuration withOurs = new Configuration(conf);
    withOurs.set(Keys.PROFILE_PATH.key(), profile);
    withOurs.set(
        DFSConfigKeys.DFS_BLOCK_REPLICATOR_CLASSNAME_KEY, LbmBlockPlacementPolicy.class.getName());
    return new BlockPlacementPolicies(withOurs, null, network, null).getPolicy(type);
  }

  /** Our striped policy, once it has loaded a profile with each node's load by bucket. */
  BlockPlacementPolicy oursWith(
      Path file, IntFunction<float[]> loadOf, Map<String, LoadProfile.Folder> folders)
      throws Exception {
    Map<String, float[]> loads = new HashMap<>();
    IntStream.range(0, storages.size())
        .forEach(i -> loads.put(node(i).getDatanodeUuid(), loadOf.apply(i)));
    return oursWith(
        file,
        new LoadProfile(
            loadOf.apply(0).length, loads, folders, new int[0], Collections.emptyMap()));
  }

  BlockPlacementPolicy oursWith(Path file, LoadProfile profile) throws IOException {
    Files.write(file, ProfileFile.toBytes(profile));
    BlockPlacementPolicy policy = ours(BlockType.STRIPED, file.toUri().toString());
    long before = PlacementMetrics.INSTANCE.withProfile.sum();
    // Thousands of trials come this way, so it polls often. Asking for no node deals nothing.
    while (PlacementMetrics.INSTANCE.withProfile.sum() == before) {
      assertThat(Thread.interrupted()).as("gave up waiting for the profile").isFalse();
      place(policy, "/f", 0, null);
      LockSupport.parkNanos(100_000);
    }
    return policy;
  }

  /** Makes stock HDFS's draws repeatable. */
  void seed(long seed) {
    try {
      MethodUtils.invokeMethod(network, true, "setRandomSeed", seed);
    } catch (ReflectiveOperationException e) {
      throw new LinkageError(e.getMessage(), e);
    }
  }

  /** Takes a node away, as its death does. */
  void remove(int node) {
    network.remove(node(node));
  }

  void add(int node) {
    network.add(node(node));
  }

  static List<DatanodeStorageInfo> place(
      BlockPlacementPolicy policy, String path, int width, Node writer) {
    return List.of(
        policy.chooseTarget(
            path, width, writer, new ArrayList<>(), false, null, Units.MIB, HOT, null));
  }

  /** A target for a lost block, with the arguments that the NameNode gives. */
  static DatanodeStorageInfo mend(
      BlockPlacementPolicy policy, List<DatanodeStorageInfo> survivors) {
    Set<Node> excluded = new HashSet<>();
    survivors.forEach(storage -> excluded.add(storage.getDatanodeDescriptor()));
    return policy
        .chooseTarget(
            "/f",
            1,
            survivors.get(0).getDatanodeDescriptor(),
            survivors,
            false,
            excluded,
            Units.MIB,
            HOT,
            null)[0];
  }
}
