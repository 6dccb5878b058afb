package io.hdfslbm.cluster;

import io.hdfslbm.cluster.NodeInfo.Storage;
import io.hdfslbm.io.JsonFields;
import io.hdfslbm.io.JsonFormat;
import io.hdfslbm.io.JsonObject;
import io.hdfslbm.io.JsonOutput;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.ToDoubleFunction;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/** Stores a {@link Cluster} as JSON. docs/formats.md describes the fields. */
public final class SnapshotFile {
  private static final JsonFormat FORMAT = JsonFormat.ofCommand("snapshot", 1);
  private static final int MOST_VOLUMES = 1000;

  /** Checks that need the whole file: the nodes may stand after the blocks that name them. */
  private final Map<String, JsonObject> firstBlockOnNode = new LinkedHashMap<>();

  private final Set<String> paths = new HashSet<>();
  private final LongStream.Builder stripedGroups = LongStream.builder();
  private final HottestFiles files;
  private final ToDoubleFunction<HdfsFile> reads;

  private SnapshotFile(long mostBlocks, ToDoubleFunction<HdfsFile> reads) {
    files = new HottestFiles(mostBlocks, file -> {});
    this.reads = reads;
  }

  public static Cluster read(Path file) {
    return read(file, Long.MAX_VALUE, each -> 0);
  }

  /** Checks the whole file, and keeps the most read files that fit in so many blocks. */
  public static Cluster read(Path file, long mostBlocks, ToDoubleFunction<HdfsFile> reads) {
    return new SnapshotFile(mostBlocks, reads).readCluster(file);
  }

  private Cluster readCluster(Path file) {
    JsonObject root = FORMAT.read(file, "files", this::addFile);
    long[] ids = stripedGroups.build().toArray();
    Arrays.sort(ids);
    for (int i = 1; i < ids.length; i++) {
      if (ids[i] == ids[i - 1]) {
        throw root.invalid(
            "files", "has a group whose id, " + ids[i] + ", is also the id of an earlier group");
      }
    }
    Map<String, NodeInfo> nodes = new HashMap<>();
    for (JsonObject node : root.objects("nodes")) {
      if (nodes.put(node.text("id"), readNode(node)) != null) {
        throw node.invalid("id", "repeats \"" + node.text("id") + "\"");
      }
    }
    firstBlockOnNode.forEach(
        (id, block) -> {
          if (!nodes.containsKey(id)) {
            throw block.invalid("node", "is \"" + id + "\", which is not among the nodes");
          }
        });
    return new Cluster(
        root.textOrNull("blockPool"),
        new Nodes(nodes.values(), root.count("headroom", Nodes.likelyHeadroom(nodes.values()))),
        files.files(),
        root.optionalObjects("pastMoves").stream().map(PastMove::read).toList(),
        files.leftOutUpTo());
  }

  private static NodeInfo readNode(JsonObject node) {
    Map<String, Volume> volumes = new LinkedHashMap<>();
    for (JsonObject volume : node.optionalObjects("volumes")) {
      if (volumes.put(volume.text("id"), readVolume(volume)) != null) {
        throw volume.invalid("id", "repeats \"" + volume.text("id") + "\"");
      }
    }
    if (volumes.size() > MOST_VOLUMES) {
      throw node.invalid("volumes", "has more than " + MOST_VOLUMES + " entries");
    }
    Map<String, Storage> storage = new HashMap<>();
    if (node.has("storage")) {
      node.objects("storage").forEach(each -> storage.put(each.text("type"), readStorage(each)));
    } else if (volumes.isEmpty()) {
      storage.put(NodeInfo.DEFAULT_STORAGE_TYPE, readStorage(node));
    }
    String name = node.text("name", node.text("id"));
    return new NodeInfo(
        node.text("id"),
        name,
        node.text("address", name),
        node.text("rack"),
        node.textOrNull("upgradeDomain"),
        readState(node, NodeInfo.State.IN_SERVICE),
        storage,
        readSpeed(node),
        node.count("memory", 0),
        List.copyOf(volumes.values()));
  }

  private static Volume readVolume(JsonObject volume) {
    return new Volume(
        volume.text("id"),
        volume.text("type", NodeInfo.DEFAULT_STORAGE_TYPE),
        volume.count("capacity"),
        volume.count("used"),
        volume.textOrNull("path"),
        readSpeed(volume));
  }

  private static double readSpeed(JsonObject owner) {
    double speed = owner.has("speed") ? owner.number("speed") : 1;
    if (!NodeInfo.isSpeed(speed)) {
      throw owner.invalid("speed", "must be " + NodeInfo.SPEEDS);
    }
    return speed;
  }

  private static Storage readStorage(JsonObject storage) {
    long capacity = storage.count("capacity");
    long used = storage.count("used");
    return new Storage(capacity, used, storage.count("room", Math.max(0, capacity - used)));
  }

  private void addFile(JsonObject file) {
    if (!file.text("path").startsWith("/")) {
      throw file.invalid("path", "must start with /");
    }
    String path = HdfsPaths.normalize(file.text("path"));
    EcPolicy policy =
        EcPolicy.named(file.text("ecPolicy", EcPolicy.REPLICATION.name()))
            .orElseThrow(
                () -> file.invalid("ecPolicy", "must be a policy name such as RS-6-3-1024k"));
    List<BlockGroup> groups =
        file.objects("groups").stream().map(group -> readGroup(group, policy)).toList();
    HdfsFile read =
        new HdfsFile(
            path,
            file.count("id", HdfsFile.UNKNOWN_ID),
            file.optionalTexts("aliases"),
            file.count("length"),
            policy,
            groups,
            0);
    if (!paths.add(path)) {
      throw file.invalid("path", "repeats \"" + path + "\"");
    }
    files.offer(read, reads.applyAsDouble(read));
  }

  private BlockGroup readGroup(JsonObject group, EcPolicy policy) {
    if (policy.isStriped()) {
      stripedGroups.add(group.id("id"));
    }
    List<InternalBlock> blocks = new ArrayList<>();
    for (JsonObject block : group.objects("blocks")) {
      String node = block.text("node");
      firstBlockOnNode.putIfAbsent(node, block);
      int index = policy.isStriped() ? block.index("index", policy.width()) : 0;
      blocks.add(
          InternalBlock.shared(
              index,
              node,
              block.text("storageType", NodeInfo.DEFAULT_STORAGE_TYPE),
              block.textOrNull("volume")));
    }
    return new BlockGroup(
        group.id("id"),
        group.count("bytes"),
        policy,
        readState(group, BlockGroup.State.CLOSED),
        blocks,
        0);
  }

  private static <E extends Enum<E>> E readState(JsonObject object, E usual) {
    List<E> states = List.of(usual.getDeclaringClass().getEnumConstants());
    String name = object.text("state", usual.name());
    return states.stream()
        .filter(state -> state.name().equals(name))
        .findAny()
        .orElseThrow(
            () ->
                object.invalid(
                    "state", "must be one of " + states.stream().map(Enum::name).toList()));
  }

  public static void write(Path file, Cluster cluster) {
    JsonOutput.save(
        file,
        FORMAT
            .start()
            .put("blockPool", cluster.blockPool())
            .put(
                "headroom",
                unless(Nodes.likelyHeadroom(cluster.nodes().all()), cluster.nodes().headroom()))
            .putEach("nodes", cluster.nodes().all(), SnapshotFile::nodeToJson)
            .putEach("files", cluster.files(), SnapshotFile::fileToJson)
            .put("pastMoves", unless(List.of(), cluster.pastMoves())));
  }

  private static JsonFields nodeToJson(NodeInfo node) {
    JsonFields json =
        JsonFields.of("id", node.id())
            .put("name", node.name())
            .put("address", node.address())
            .put("rack", node.rack())
            .put("upgradeDomain", node.upgradeDomain())
            .put("state", node.state().name())
            .put("speed", unless(1.0, node.speed()))
            .put("memory", unless(0L, node.memory()))
            .putAll(node.storage().values().stream().reduce(new Storage(0, 0, 0), Storage::plus));
    if (!node.volumes().isEmpty()) {
      json.putEach("volumes", node.volumes(), SnapshotFile::volumeToJson);
    }
    return node.storage().keySet().equals(Set.of(NodeInfo.DEFAULT_STORAGE_TYPE))
        ? json
        : json.putEach(
            "storage",
            node.storage().entrySet(),
            each -> JsonFields.of("type", each.getKey()).putAll(each.getValue()));
  }

  private static JsonFields volumeToJson(Volume volume) {
    return JsonFields.of("id", volume.id())
        .put("type", unless(NodeInfo.DEFAULT_STORAGE_TYPE, volume.type()))
        .put("path", volume.path())
        .put("capacity", volume.capacity())
        .put("used", volume.used())
        .put("speed", unless(1.0, volume.speed()));
  }

  private static JsonFields fileToJson(HdfsFile file) {
    return JsonFields.of("path", file.path())
        .put("id", unless(HdfsFile.UNKNOWN_ID, file.id()))
        .put("aliases", unless(List.of(), file.aliases()))
        .put("length", file.length())
        .put("ecPolicy", unless(EcPolicy.REPLICATION.name(), file.policy().name()))
        .putEach("groups", file.groups(), SnapshotFile::groupToJson);
  }

  private static JsonFields groupToJson(BlockGroup group) {
    return JsonFields.of("id", group.id())
        .put("bytes", group.bytes())
        .put("state", unless(BlockGroup.State.CLOSED, group.state()))
        .putEach(
            "blocks",
            group.blocks(),
            block ->
                JsonFields.of("index", block.index())
                    .put("node", block.node())
                    .put("volume", block.volume())
                    .put(
                        "storageType", unless(NodeInfo.DEFAULT_STORAGE_TYPE, block.storageType())));
  }

  private static @Nullable Object unless(Object usual, Object value) {
    return value.equals(usual) ? null : value;
  }
}
