package io.hdfslbm.testing;

import com.google.common.collect.Comparators;
import io.hdfslbm.AbortCheck;
import io.hdfslbm.LbmException;
import io.hdfslbm.Reason;
import io.hdfslbm.Units;
import io.hdfslbm.cluster.BlockGroup;
import io.hdfslbm.cluster.Cluster;
import io.hdfslbm.cluster.HdfsFile;
import io.hdfslbm.cluster.InternalBlock;
import io.hdfslbm.cluster.NodeInfo;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.cluster.Redundancy;
import io.hdfslbm.layout.LayoutSource;
import io.hdfslbm.move.BlockCopier;
import io.hdfslbm.move.BlockCopier.Ending;
import io.hdfslbm.move.Nameservice;
import io.hdfslbm.reads.Demand;
import io.hdfslbm.reads.FileReads;
import io.hdfslbm.rule.Move;
import java.io.IOException;
import java.net.URI;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.PriorityQueue;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * A NameNode and its DataNodes on a test clock. FaultsIT and ApplyIT show a real cluster doing what
 * this one does. Files are closed, and nothing mends them.
 */
public final class FakeCluster implements Nameservice, LayoutSource {
  /**
   * What becomes of a copy.
   *
   * @param lands whether the target gets the block, whatever the mover is told
   */
  public record Fate(Ending ending, boolean lands, Duration takes) {
    public static final Fate QUICK = new Fate(Ending.COPIED, true, Duration.ofMillis(100));

    public static Fate failing(Ending ending) {
      return new Fate(ending, false, QUICK.takes);
    }
  }

  /** The truth about one copy. */
  public static final class Copy {
    public final Move move;
    public final Instant started;
    public boolean over;
    public boolean moved;

    Copy(Move move, Instant started) {
      this.move = move;
      this.started = started;
    }
  }

  private record Event(Instant time, long order, Runnable action) {}

  private final ManualClock clock;
  private final Map<String, HdfsFile> files = new HashMap<>();
  private final Map<Long, List<InternalBlock>> listed = new HashMap<>();
  private final Map<Long, List<InternalBlock>> stored = new HashMap<>();
  private final PriorityQueue<Event> events =
      new PriorityQueue<>(Comparator.comparing(Event::time).thenComparingLong(Event::order));
  private long eventCount;

  public final List<NodeInfo> nodeList;
  public final List<Copy> copies = new ArrayList<>();
  public Function<Move, Fate> fate = move -> Fate.QUICK;
  public boolean policyRefuses;

  /** The disk that a layout shows for the blocks on a node. */
  public UnaryOperator<String> volumeOf = node -> null;

  /** The nodes that have stopped, of which the NameNode knows nothing yet. */
  public final Set<String> stopped = new HashSet<>();

  /** Hears of each group whose blocks have changed, and of each copy that a node deletes. */
  public Consumer<Long> onChange = group -> {};

  public BiConsumer<Long, InternalBlock> onDelete = (group, block) -> {};

  /** Null unless the cluster is in no state for moves. */
  public Reason unsafe;

  public Redundancy redundancy = new Redundancy(0, 0, 0, 0, 0);
  public long bandwidth = 100 * Units.MIB;
  public Duration heartbeat = Duration.ofMillis(200);
  private Instant rivalEnded = Instant.MIN;

  /** Until then the NameNode is starting, and has not heard from the sources of the moves. */
  public Instant safeModeUntil = Instant.MIN;

  /** Until then, as after a failover, it keeps both copies. It has then forgotten which to drop. */
  public Instant staleUntil = Instant.MIN;

  public BooleanSupplier dropsNewCopy = () -> true;

  public FakeCluster(ManualClock clock, List<NodeInfo> nodes, HdfsFile... initial) {
    this.clock = clock;
    nodeList = nodes;
    Arrays.stream(initial).forEach(this::add);
  }

  public void add(HdfsFile file) {
    files.put(
        file.path(),
        new HdfsFile(
            file.path(),
            files.size() + 1,
            List.of(),
            file.length(),
            file.policy(),
            file.groups(),
            file.writtenMillis()));
    for (BlockGroup group : file.groups()) {
      listed.put(group.id(), new ArrayList<>(group.blocks()));
      stored.put(group.id(), new ArrayList<>(group.blocks()));
    }
  }

  /** In the order in which a client is told of them. */
  public List<InternalBlock> listed(long group) {
    return listed.get(group);
  }

  public List<InternalBlock> stored(long group) {
    return stored.get(group);
  }

  public void rename(String from, String to) {
    HdfsFile file = files.remove(from);
    files.put(
        to,
        new HdfsFile(
            to,
            file.id(),
            List.of(),
            file.length(),
            file.policy(),
            file.groups(),
            file.writtenMillis()));
  }

  public void delete(String path) {
    files.remove(path);
  }

  public boolean isBusy() {
    return !events.isEmpty();
  }

  /** Lets everything happen that is due by now. */
  public void catchUp() {
    while (!events.isEmpty() && !events.peek().time.isAfter(clock.instant())) {
      events.remove().action.run();
    }
  }

  @Override
  public URI uri() {
    return URI.create("hdfs://fake");
  }

  @Override
  public String blockPool() {
    return "BP-fake";
  }

  @Override
  public void checkSafeToMove() {
    checkWritable();
    if (unsafe != Reason.OTHER_MOVER && unsafe != Reason.STALE_STORAGE) {
      failIf(unsafe);
    }
  }

  @Override
  public void checkNoRival() {
    failIf(Reason.OTHER_MOVER);
  }

  @Override
  public void checkCanConfirm() {
    failIf(Reason.STALE_STORAGE);
  }

  private void failIf(Reason reason) {
    if (unsafe != null && unsafe == reason) {
      throw new LbmException(unsafe, "The cluster is in the state " + unsafe + ".", "Wait.");
    }
  }

  @Override
  public Instant rivalLastSeen() {
    return unsafe == Reason.OTHER_MOVER ? Instant.MAX : rivalEnded;
  }

  @Override
  public Duration heartbeat() {
    return heartbeat;
  }

  @Override
  public Redundancy redundancy() {
    return redundancy;
  }

  @Override
  public OptionalLong balancingBandwidth(String node) {
    return OptionalLong.of(bandwidth);
  }

  /** As another program would, at once. */
  public void moveByRival(long group, int index, String target) {
    for (List<InternalBlock> blocks : List.of(listed(group), stored(group))) {
      blocks.replaceAll(
          block ->
              block.index() == index
                  ? new InternalBlock(index, target, block.storageType(), null)
                  : block);
    }
    rivalEnded = clock.instant();
  }

  @Override
  public void checkWritable() {
    if (clock.instant().isBefore(safeModeUntil)) {
      throw new LbmException(Reason.SAFE_MODE, "The NameNode is in safe mode.", "Wait.");
    }
  }

  @Override
  public long lowRedundancyBlocks() {
    return redundancy.low();
  }

  @Override
  public Nodes nodes() {
    return Nodes.of(nodeList);
  }

  @Override
  public long capacityInService() {
    return nodeList.stream()
        .filter(node -> node.isInService() || node.state() == NodeInfo.State.STALE)
        .flatMap(node -> node.storage().values().stream())
        .mapToLong(NodeInfo.Storage::capacity)
        .sum();
  }

  @Override
  public Optional<HdfsFile> find(String path) {
    catchUp();
    return Optional.ofNullable(files.get(path)).map(file -> file.withGroups(this::asListed));
  }

  @Override
  public List<String> silentAmong(List<String> nodes) {
    return nodes.stream().filter(stopped::contains).toList();
  }

  @Override
  public Optional<HdfsFile> findHeir(String path, long group) {
    return Optional.empty();
  }

  @Override
  public Optional<HdfsFile> findById(long fileId) {
    return files.values().stream()
        .filter(file -> file.id() == fileId)
        .findAny()
        .flatMap(file -> find(file.path()));
  }

  @Override
  public Cluster layoutOf(Demand demand, List<String> more, Set<Long> cooling, AbortCheck abort) {
    abort.check();
    Set<Long> traced = demand.readsByGroup(blockPool()).keySet();
    return Cluster.of(
        blockPool(),
        nodes(),
        Stream.concat(
                demand.files().stream().map(FileReads::path),
                files.values().stream()
                    .filter(
                        file ->
                            file.groups().stream().map(BlockGroup::id).anyMatch(traced::contains))
                    .map(HdfsFile::path))
            .distinct()
            .flatMap(path -> find(path).stream())
            .map(file -> file.withCooling(cooling))
            .map(
                file ->
                    file.withGroups(
                        group -> group.withBlocks(block -> block.on(volumeOf.apply(block.node())))))
            .toList());
  }

  @Override
  public LbmException explain(Exception failure) {
    return failure instanceof IOException
        ? new LbmException(Reason.UNREACHABLE, "Cannot reach the NameNode.", "Wait.")
        : LbmException.from(failure);
  }

  @Override
  public BlockCopier openCopier() {
    return new BlockCopier() {
      @Override
      public Optional<BlockCopier.Copy> start(Move move, Nodes nodes) {
        return policyRefuses ? Optional.empty() : Optional.of(startCopy(move));
      }

      @Override
      public void close() {}
    };
  }

  private BlockCopier.Copy startCopy(Move move) {
    Fate chosen = fate.apply(move);
    Copy copy = new Copy(move, clock.instant());
    copies.add(copy);
    Instant end = clock.instant().plus(chosen.takes);
    at(
        end,
        () -> {
          if (chosen.lands) {
            land(copy, end);
          } else {
            copy.over = true;
          }
        });
    Instant told = chosen.ending == Ending.LOST ? clock.instant() : end;
    BlockCopier.Result result =
        new BlockCopier.Result(chosen.ending, "the copy was " + chosen.ending);
    return () -> clock.instant().isBefore(told) ? Optional.empty() : Optional.of(result);
  }

  private void land(Copy copy, Instant time) {
    long group = copy.move.group().id();
    InternalBlock fresh =
        new InternalBlock(
            copy.move.block().index(),
            copy.move.target().id(),
            copy.move.block().storageType(),
            null);
    stored.get(group).add(fresh);
    // A client may be told of either copy first.
    listed.get(group).add(eventCount % 2 == 0 ? 0 : listed.get(group).size(), fresh);
    onChange.accept(group);
    at(time.plus(heartbeat), () -> dropOne(copy, fresh, time.plus(heartbeat), false));
  }

  private void dropOne(Copy copy, InternalBlock fresh, Instant time, boolean hintLost) {
    Instant ready = Comparators.max(staleUntil, safeModeUntil);
    if (time.isBefore(ready)) {
      at(ready, () -> dropOne(copy, fresh, ready, true));
      return;
    }
    long group = copy.move.group().id();
    copy.moved = !(hintLost && dropsNewCopy.getAsBoolean());
    InternalBlock dropped = copy.moved ? copy.move.block() : fresh;
    stored.get(group).remove(dropped);
    onDelete.accept(group, dropped);
    onChange.accept(group);
    at(
        time.plus(heartbeat),
        () -> {
          listed.get(group).remove(dropped);
          copy.over = true;
          onChange.accept(group);
        });
  }

  private BlockGroup asListed(BlockGroup group) {
    List<InternalBlock> blocks = new ArrayList<>(listed.get(group.id()));
    if (clock.instant().isBefore(safeModeUntil)) {
      copies.stream()
          .filter(copy -> !copy.over && copy.move.group().id() == group.id())
          .forEach(copy -> blocks.remove(copy.move.block()));
    }
    return new BlockGroup(group.id(), group.bytes(), group.policy(), group.state(), blocks, 0);
  }

  private void at(Instant time, Runnable action) {
    events.add(new Event(time, eventCount++, action));
  }
}
