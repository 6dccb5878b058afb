package io.hdfslbm.move;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.common.collect.ArrayListMultimap;
import com.google.common.collect.Iterables;
import com.google.common.collect.ListMultimap;
import io.hdfslbm.cluster.BlockGroup;
import io.hdfslbm.cluster.HdfsFile;
import io.hdfslbm.cluster.InternalBlock;
import io.hdfslbm.rule.Move;
import io.hdfslbm.testing.FakeCluster;
import io.hdfslbm.testing.FakeStateStore;
import io.hdfslbm.testing.StreamModel;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * What must hold of a fake cluster after every step of the mover. It uses none of the rules' code,
 * and reads the journal as plain JSON. Group g is in file g / {@link #GROUPS_PER_FILE}.
 */
final class Invariants {
  static final int GROUPS_PER_FILE = 100;

  private static final ObjectMapper JSON = new ObjectMapper();

  private record Reader(StreamModel stream, Instant opened) {}

  private record Loss(long group, InternalBlock block, Instant time) {}

  private final FakeCluster cluster;
  private final List<HdfsFile> files;
  private final Duration streamAge;
  private final Clock clock;
  private final Random random;
  private final Map<String, String> racks = new HashMap<>();
  private final ListMultimap<Integer, Reader> readers = ArrayListMultimap.create();
  private final ListMultimap<Integer, Loss> losses = ArrayListMultimap.create();

  /** The journal's open entries and the copies that they announced, by file name and position. */
  private final Map<String, JsonNode> open = new HashMap<>();

  private final Map<String, FakeCluster.Copy> copies = new HashMap<>();
  private final List<String> violations = new ArrayList<>();

  Invariants(
      FakeCluster cluster,
      FakeStateStore state,
      List<HdfsFile> files,
      Duration streamAge,
      Clock clock,
      Random random) {
    this.cluster = cluster;
    this.files = files;
    this.streamAge = streamAge;
    this.clock = clock;
    this.random = random;
    cluster.nodeList.forEach(node -> racks.put(node.id(), node.rack()));
    cluster.onChange =
        group -> {
          checkStripe(group);
          read(fileOf(group));
        };
    cluster.onDelete = this::checkWorstStream;
    state.onWrite = this::checkJournal;
  }

  /** They are collected, because the mover would catch an exception. */
  List<String> violations() {
    return violations;
  }

  void require(boolean holds, String invariant) {
    if (!holds) {
      violations.add(invariant);
    }
  }

  /** Call when the last of the cluster's copies has just started. */
  void started() {
    FakeCluster.Copy copy = Iterables.getLast(cluster.copies);
    Move move = copy.move;
    require(
        cluster.copies.stream()
                .filter(other -> !other.over && other.move.group().id() == move.group().id())
                .count()
            == 1,
        "stripe: a group has one move at a time");
    Optional<String> entry =
        open.entrySet().stream()
            .filter(
                each ->
                    each.getValue().get("group").asLong() == move.group().id()
                        && each.getValue().get("index").asInt() == move.block().index()
                        && each.getValue().get("to").asText().equals(move.target().id()))
            .map(Map.Entry::getKey)
            .findAny();
    require(entry.isPresent(), "journal: a move is on disk before it starts");
    entry.ifPresent(key -> copies.put(key, copy));
  }

  void checkSettled() {
    require(open.isEmpty(), "journal: every move is settled in the end");
  }

  private void checkJournal(String name, byte[] lines) {
    if (!name.endsWith(".jsonl")) {
      return;
    }
    try {
      for (JsonNode line : JSON.readerFor(JsonNode.class).<JsonNode>readValues(lines).readAll()) {
        String key = name + "#" + line.path("position");
        FakeCluster.Copy copy = copies.get(key);
        switch (line.path("status").asText()) {
          case "" -> {}
          case "unconfirmed" -> open.put(key, line);
          case "done" ->
              require(
                  copy != null && copy.over && copy.moved,
                  "journal: a move that is done has moved its block");
          default ->
              require(
                  copy == null || (copy.over && !copy.moved),
                  "journal: a move that failed or was skipped has not");
        }
        if (!line.path("status").asText().equals("unconfirmed")) {
          open.remove(key);
        }
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private void checkStripe(long id) {
    BlockGroup first = files.get(fileOf(id)).group(id).orElseThrow();
    List<InternalBlock> now = cluster.stored(id);
    require(
        now.stream().map(InternalBlock::index).distinct().count() == first.width(),
        "stripe: no block is lost");
    require(
        now.stream().map(InternalBlock::node).distinct().count() == now.size(),
        "stripe: no node has two blocks");
    if (now.size() == first.width()) {
      Collection<Long> was = perRack(first.blocks());
      Collection<Long> is = perRack(now);
      require(
          is.size() >= was.size() && Collections.max(is) <= Collections.max(was),
          "stripe: racks are no worse");
    }
  }

  private Collection<Long> perRack(List<InternalBlock> blocks) {
    return blocks.stream()
        .collect(Collectors.groupingBy(block -> racks.get(block.node()), Collectors.counting()))
        .values();
  }

  /** The unluckiest stream has missed every deleted copy, and kept every old location. */
  private void checkWorstStream(long id, InternalBlock deleted) {
    List<Loss> lost = losses.get(fileOf(id));
    lost.add(new Loss(id, deleted, clock.instant()));
    lost.removeIf(loss -> loss.time.plus(streamAge).isBefore(clock.instant()));
    Set<String> dead = lost.stream().map(loss -> loss.block.node()).collect(Collectors.toSet());
    for (BlockGroup group : files.get(fileOf(id)).groups()) {
      long missed =
          Stream.concat(
                  cluster.stored(group.id()).stream(),
                  lost.stream().filter(loss -> loss.group == group.id()).map(Loss::block))
              .filter(block -> dead.contains(block.node()))
              .map(InternalBlock::index)
              .distinct()
              .count();
      require(missed <= group.policy().parityUnits(), "reader: every group decodes for any stream");
    }
  }

  private void read(int number) {
    HdfsFile file = files.get(number);
    List<Reader> streams = readers.get(number);
    streams.removeIf(reader -> reader.opened.plus(streamAge).isBefore(clock.instant()));
    if (streams.size() < 2) {
      StreamModel.Hdfs view =
          new StreamModel.Hdfs() {
            @Override
            public List<InternalBlock> listed(int group) {
              return cluster.listed(file.groups().get(group).id());
            }

            @Override
            public boolean serves(int group, InternalBlock block) {
              return cluster.stored(file.groups().get(group).id()).contains(block);
            }
          };
      streams.add(
          new Reader(
              new StreamModel(view, file.policy(), file.groups().size(), 2), clock.instant()));
    }
    streams.forEach(
        reader ->
            require(
                reader.stream.read(random.nextInt(file.groups().size()), true),
                "reader: no read fails"));
  }

  private static int fileOf(long group) {
    return (int) (group / GROUPS_PER_FILE);
  }
}
