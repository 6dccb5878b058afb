package io.hdfslbm.cluster;

import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The DataNodes, and the layout of the files that were read. */
public final class Cluster {
  private final @Nullable String blockPool;
  private final Nodes nodes;
  private final List<HdfsFile> files;
  private final List<PastMove> pastMoves;
  private final double leftOutUpTo;
  private final Map<String, HdfsFile> byName = new HashMap<>();

  public static Cluster of(@Nullable String blockPool, Nodes nodes, Collection<HdfsFile> files) {
    return new Cluster(blockPool, nodes, files, List.of(), -1);
  }

  /** Files with up to {@code leftOutUpTo} reads may be absent for lack of memory. */
  public Cluster(
      @Nullable String blockPool,
      Nodes nodes,
      Collection<HdfsFile> files,
      List<PastMove> pastMoves,
      double leftOutUpTo) {
    this.leftOutUpTo = leftOutUpTo;
    this.pastMoves = List.copyOf(pastMoves);
    this.blockPool = blockPool;
    this.nodes = nodes;
    this.files = files.stream().sorted(Comparator.comparing(HdfsFile::path)).toList();
    for (HdfsFile file : this.files) {
      byName.put(file.path(), file);
      file.aliases().forEach(alias -> byName.putIfAbsent(alias, file));
      if (file.id() != HdfsFile.UNKNOWN_ID) {
        byName.putIfAbsent(HdfsPaths.ofInode(file.id()), file);
      }
    }
  }

  /** The block pool id, which no other namespace shares. A hand-made snapshot may have none. */
  public @Nullable String blockPool() {
    return blockPool;
  }

  public Nodes nodes() {
    return nodes;
  }

  /** In the order of their paths. */
  public List<HdfsFile> files() {
    return files;
  }

  public Stream<HdfsFile> stripedFiles() {
    return files.stream().filter(file -> file.policy().isStriped());
  }

  /** Finds a file by any of its names. */
  public Optional<HdfsFile> file(String name) {
    return Optional.ofNullable(byName.get(name));
  }

  /**
   * Whether a file with so many reads may be absent for lack of memory, and not because it is gone.
   */
  public boolean mayLeaveOut(double reads) {
    return reads <= leftOutUpTo;
  }

  /** What a snapshot keeps of the journal. A live cluster's layout has none. */
  public List<PastMove> pastMoves() {
    return pastMoves;
  }

  public Cluster on(Nodes sameNodes) {
    return sameNodes.all().equals(nodes.all())
        ? this
        : new Cluster(blockPool, sameNodes, files, pastMoves, leftOutUpTo);
  }

  /** With those of the moves that were made in its files. */
  public Cluster with(Collection<PastMove> moves) {
    Set<Long> groups =
        stripedFiles()
            .flatMap(file -> file.groups().stream())
            .map(BlockGroup::id)
            .collect(Collectors.toSet());
    return new Cluster(
        blockPool,
        nodes,
        files,
        moves.stream().filter(move -> groups.contains(move.group())).toList(),
        leftOutUpTo);
  }

  /** The same files, with their blocks elsewhere. */
  public Cluster withGroups(UnaryOperator<BlockGroup> change) {
    return new Cluster(
        blockPool,
        nodes,
        files.stream().map(file -> file.withGroups(change)).toList(),
        pastMoves,
        leftOutUpTo);
  }
}
