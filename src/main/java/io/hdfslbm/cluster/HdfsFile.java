package io.hdfslbm.cluster;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;

/**
 * A file and its block groups.
 *
 * @param id its inode id, or {@link #UNKNOWN_ID}
 * @param aliases the other names that it was read by, such as a snapshot path
 */
public record HdfsFile(
    String path,
    long id,
    List<String> aliases,
    long length,
    EcPolicy policy,
    List<BlockGroup> groups) {
  public static final long UNKNOWN_ID = 0;

  public HdfsFile {
    aliases = List.copyOf(aliases);
    groups = List.copyOf(groups);
  }

  public Optional<BlockGroup> group(long groupId) {
    return groups.stream().filter(group -> group.id() == groupId).findAny();
  }

  public HdfsFile withGroups(UnaryOperator<BlockGroup> change) {
    return new HdfsFile(path, id, aliases, length, policy, groups.stream().map(change).toList());
  }

  /** With those of its closed groups cooling down that have these ids. */
  public HdfsFile withCooling(Set<Long> cooling) {
    return cooling.isEmpty()
        ? this
        : withGroups(
            group ->
                group.state() == BlockGroup.State.CLOSED && cooling.contains(group.id())
                    ? new BlockGroup(
                        group.id(),
                        group.bytes(),
                        policy,
                        BlockGroup.State.COOLING_DOWN,
                        group.blocks())
                    : group);
  }
}
