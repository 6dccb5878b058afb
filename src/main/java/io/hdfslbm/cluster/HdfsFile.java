package io.hdfslbm.cluster;

import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * A file and its block groups.
 *
 * @param id its inode id, or {@link #UNKNOWN_ID}
 * @param aliases the other names that it was read by, such as a snapshot path
 * @param writtenMillis when it was last closed, since the epoch; 0 if that is not known
 */
public record HdfsFile(
    String path,
    long id,
    List<String> aliases,
    long length,
    EcPolicy policy,
    List<BlockGroup> groups,
    long writtenMillis) {
  public static final long UNKNOWN_ID = 0;

  /** Of a file's names, the one that an admin would recognise comes first. */
  private static final Comparator<String> PLAINEST_FIRST =
      Comparator.comparing(HdfsPaths::isByInode)
          .thenComparing(HdfsPaths::isInSnapshot)
          .thenComparing(Comparator.naturalOrder());

  public HdfsFile {
    aliases = List.copyOf(aliases);
    groups = List.copyOf(groups);
  }

  public Optional<BlockGroup> group(long groupId) {
    return groups.stream().filter(group -> group.id() == groupId).findAny();
  }

  /** The same file, with the name that found it another time. */
  public HdfsFile alsoKnownAs(HdfsFile same) {
    List<String> names =
        Stream.concat(aliases.stream(), Stream.of(path, same.path))
            .distinct()
            .sorted(PLAINEST_FIRST)
            .toList();
    return new HdfsFile(
        names.get(0), id, names.subList(1, names.size()), length, policy, groups, writtenMillis);
  }

  public HdfsFile withGroups(UnaryOperator<BlockGroup> change) {
    return new HdfsFile(
        path, id, aliases, length, policy, groups.stream().map(change).toList(), writtenMillis);
  }

  /** With those of its closed groups cooling down that have these ids. */
  public HdfsFile withCooling(Set<Long> cooling) {
    return cooling.isEmpty() || groups.stream().noneMatch(group -> cooling.contains(group.id()))
        ? this
        : withGroups(
            group ->
                group.state() == BlockGroup.State.CLOSED && cooling.contains(group.id())
                    ? group.with(BlockGroup.State.COOLING_DOWN)
                    : group);
  }
}
