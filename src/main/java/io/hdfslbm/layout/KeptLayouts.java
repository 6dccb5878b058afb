package io.hdfslbm.layout;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Comparators;
import io.hdfslbm.cluster.BlockGroup;
import io.hdfslbm.cluster.HdfsFile;
import io.hdfslbm.cluster.InternalBlock;
import io.hdfslbm.cluster.NodeInfo;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.reads.FileReads;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The layouts that a daemon keeps from one round to the next, by the name that found each. One that
 * is out of date can spoil a plan but never a stripe, because each move is checked again.
 */
final class KeptLayouts {
  /** A name that no file has is worth remembering too. */
  private record Kept(int generation, Optional<HdfsFile> file) {}

  /** Every layout is looked up again within this many rounds, or within a day. */
  private static final int ROUNDS = 24;

  /** If more than this share of those had changed, another program has been moving blocks. */
  private static final double MOST_CHANGED = 0.1;

  private final Duration lifetime;

  /** The longest kept first. */
  private final Map<String, Kept> kept = new LinkedHashMap<>();

  private final Map<String, HdfsFile> expired = new HashMap<>();

  private @Nullable Instant lastExpiry;

  KeptLayouts(Duration interval) {
    lifetime = Comparators.min(Duration.ofDays(1), interval.multipliedBy(ROUNDS));
  }

  void forget(Set<Long> fileIds) {
    kept.values()
        .removeIf(each -> each.file.filter(file -> fileIds.contains(file.id())).isPresent());
  }

  /**
   * Forgets the names that are no longer read, the files that are bound to change, and the oldest
   * few.
   */
  void expire(Map<String, FileReads> read, Nodes nodes, Instant now) {
    kept.entrySet()
        .removeIf(
            each -> {
              FileReads reads = read.get(each.getKey());
              return reads == null
                  || reads.generation() != each.getValue().generation
                  || each.getValue().file.filter(file -> !isAtRest(file, nodes)).isPresent();
            });
    double share =
        (double) Duration.between(Objects.requireNonNullElse(lastExpiry, now), now).abs().toMillis()
            / (double) lifetime.toMillis();
    lastExpiry = now;
    expired.clear();
    for (String name :
        kept.keySet().stream().limit((long) Math.ceil(share * kept.size())).toList()) {
      requireNonNull(kept.remove(name)).file.ifPresent(file -> expired.put(name, file));
    }
  }

  /**
   * Forgets everything, and says so, if many of the layouts that expired last came back changed.
   */
  boolean forgetAllIfOutdated() {
    long changed =
        expired.entrySet().stream()
            .filter(
                old ->
                    fileOf(old.getKey()).filter(file -> !file.equals(old.getValue())).isPresent())
            .count();
    boolean outdated = (double) changed > MOST_CHANGED * expired.size();
    expired.clear();
    if (outdated) {
      kept.clear();
    }
    return outdated;
  }

  void borrow(KeptLayouts other, Set<String> names) {
    names.stream()
        .filter(other::knows)
        .forEach(name -> kept.computeIfAbsent(name, other.kept::get));
  }

  boolean isEmpty() {
    return kept.isEmpty();
  }

  boolean knows(String name) {
    return kept.containsKey(name);
  }

  Optional<HdfsFile> fileOf(String name) {
    return Optional.ofNullable(kept.get(name)).flatMap(Kept::file);
  }

  void keep(String name, FileReads reads, Optional<HdfsFile> file) {
    kept.put(name, new Kept(reads.generation(), file));
  }

  void forget(HdfsFile file) {
    kept.remove(file.path());
  }

  private static boolean isAtRest(HdfsFile file, Nodes nodes) {
    return file.groups().stream()
        .allMatch(
            group ->
                group.state() == BlockGroup.State.CLOSED
                    && (!file.policy().isStriped() || group.blocks().size() == group.width())
                    && group.blocks().stream()
                        .allMatch(
                            block ->
                                nodes
                                    .find(block.node())
                                    .filter(node -> stillHolds(node, block))
                                    .isPresent()));
  }

  private static boolean stillHolds(NodeInfo node, InternalBlock block) {
    return node.isInService()
        && (block.volume() == null || node.volume(block.volume()).isPresent());
  }
}
