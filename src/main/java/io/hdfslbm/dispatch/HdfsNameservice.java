package io.hdfslbm.dispatch;

import io.hdfslbm.LbmException;
import io.hdfslbm.cluster.HdfsFile;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.cluster.Redundancy;
import io.hdfslbm.hdfs.DataNodeCalls;
import io.hdfslbm.hdfs.LocatedFile;
import io.hdfslbm.hdfs.NameNodeClient;
import io.hdfslbm.hdfs.NodeReport;
import io.hdfslbm.hdfs.Rivals;
import io.hdfslbm.hdfs.StaleStorages;
import io.hdfslbm.move.BlockCopier;
import io.hdfslbm.move.Nameservice;
import java.io.IOException;
import java.net.URI;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;

/** A real NameNode, as the mover sees it. Not thread-safe. */
public final class HdfsNameservice implements Nameservice {
  private final NameNodeClient nameNode;
  private final StaleStorages staleStorages;

  public HdfsNameservice(NameNodeClient nameNode) {
    this.nameNode = nameNode;
    staleStorages = StaleStorages.of(nameNode);
  }

  @Override
  public URI uri() {
    return nameNode.uri();
  }

  @Override
  public String blockPool() {
    return nameNode.blockPool();
  }

  @Override
  public void checkSafeToMove() throws IOException {
    nameNode.checkSafeToMove();
  }

  @Override
  public Duration heartbeat() {
    return NodeReport.heartbeat(nameNode.conf());
  }

  @Override
  public void checkNoRival() throws IOException {
    new Rivals(nameNode.fs()).checkNoneRuns();
  }

  @Override
  public Instant rivalLastSeen() throws IOException {
    return new Rivals(nameNode.fs()).lastSeen();
  }

  @Override
  public void checkCanConfirm() throws IOException {
    staleStorages.check(nameNode);
  }

  @Override
  public Redundancy redundancy() throws IOException {
    return nameNode.redundancy();
  }

  @Override
  public OptionalLong balancingBandwidth(String node) throws IOException {
    return DataNodeCalls.balancingBandwidth(nameNode.lastNodes(), node, nameNode.conf());
  }

  @Override
  public List<String> silentAmong(List<String> nodes) throws IOException {
    return DataNodeCalls.silentAmong(nameNode.lastNodes(), nodes, nameNode.conf());
  }

  @Override
  public Optional<HdfsFile> findHeir(String path, long group) throws IOException {
    return nameNode.files().findHeir(path, group);
  }

  @Override
  public void checkWritable() throws IOException {
    nameNode.checkWritable();
  }

  @Override
  public long lowRedundancyBlocks() throws IOException {
    return nameNode.fs().getLowRedundancyBlocksCount();
  }

  @Override
  public Nodes nodes() throws IOException {
    return nameNode.nodes().nodes();
  }

  @Override
  public Optional<HdfsFile> find(String path) throws IOException {
    return nameNode.files().find(path).map(LocatedFile::toFile);
  }

  @Override
  public Optional<HdfsFile> findById(long fileId) throws IOException {
    return nameNode.files().findById(fileId).map(LocatedFile::toFile);
  }

  @Override
  public BlockCopier openCopier() throws IOException {
    return new DispatcherCopier(nameNode);
  }

  @Override
  public LbmException explain(Exception failure) {
    return nameNode.explain(failure);
  }

  @Override
  public long capacityInService() throws IOException {
    return nameNode.fs().getStatus().getCapacity();
  }
}
