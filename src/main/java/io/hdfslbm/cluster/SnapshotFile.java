package io.hdfslbm.cluster;

import com.fasterxml.jackson.core.JsonGenerator;
import io.hdfslbm.cluster.DataNode.Storage;
import io.hdfslbm.io.JsonFormat;
import io.hdfslbm.io.JsonObject;
import io.hdfslbm.io.JsonOutput;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Stores a {@link Cluster} as JSON. docs/formats.md describes the fields. */
public final class SnapshotFile {
  private static final JsonFormat FORMAT = new JsonFormat("snapshot", 1);

  /** Checks that need the whole file: the nodes may stand after the blocks that name them. */
  private final Map<String, JsonObject> firstBlockOnNode = new LinkedHashMap<>();

  private final Map<String, HdfsFile> files = new HashMap<>();
  private final Set<Long> stripedGroups = new HashSet<>();

  private SnapshotFile() {}

  public static Cluster read(Path file) {
    return new SnapshotFile().readCluster(file);
  }

  private Cluster readCluster(Path file) {
    JsonObject root = FORMAT.read(file, "files", this::addFile);
    Map<String, DataNode> nodes = new HashMap<>();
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
        new Nodes(nodes.values()),
        files.values(),
        root.optionalObjects("pastMoves").stream().map(SnapshotFile::readPastMove).toList());
  }

  private static PastMove readPastMove(JsonObject move) {
    return new PastMove(
        move.id("group"),
        move.index("index", EcPolicy.MAX_WIDTH),
        move.text("from"),
        move.text("to"),
        move.flag("done", true),
        move.time("until"));
  }

  private static DataNode readNode(JsonObject node) {
    Map<String, Storage> storage = new HashMap<>();
    if (node.has("storage")) {
      node.objects("storage").forEach(each -> storage.put(each.text("type"), readStorage(each)));
    } else {
      storage.put(DataNode.DEFAULT_STORAGE_TYPE, readStorage(node));
    }
    String name = node.text("name", node.text("id"));
    return new DataNode(
        node.text("id"),
        name,
        node.text("address", name),
        node.text("rack"),
        node.textOrNull("upgradeDomain"),
        readState(node, DataNode.State.IN_SERVICE),
        storage);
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
            groups);
    if (files.put(path, read) != null) {
      throw file.invalid("path", "repeats \"" + path + "\"");
    }
  }

  private BlockGroup readGroup(JsonObject group, EcPolicy policy) {
    if (policy.isStriped() && !stripedGroups.add(group.id("id"))) {
      throw group.invalid("id", "is also the id of an earlier group");
    }
    List<InternalBlock> blocks = new ArrayList<>();
    for (JsonObject block : group.objects("blocks")) {
      String node = block.text("node").intern();
      firstBlockOnNode.putIfAbsent(node, block);
      int index = policy.isStriped() ? block.index("index", policy.width()) : 0;
      blocks.add(
          new InternalBlock(
              index, node, block.text("storageType", DataNode.DEFAULT_STORAGE_TYPE).intern()));
    }
    return new BlockGroup(
        group.id("id"),
        group.count("bytes"),
        policy,
        readState(group, BlockGroup.State.CLOSED),
        blocks);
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
        json -> {
          json.writeNumberField("version", FORMAT.version());
          JsonOutput.optional(json, "blockPool", cluster.blockPool());
          JsonOutput.array(json, "nodes", cluster.nodes().all(), node -> writeNode(json, node));
          JsonOutput.array(json, "files", cluster.files(), each -> writeFile(json, each));
          JsonOutput.array(
              json, "pastMoves", cluster.pastMoves(), move -> writePastMove(json, move));
        });
  }

  private static void writePastMove(JsonGenerator json, PastMove move) throws IOException {
    json.writeNumberField("group", move.group());
    json.writeNumberField("index", move.index());
    json.writeStringField("from", move.from());
    json.writeStringField("to", move.to());
    json.writeBooleanField("done", move.done());
    json.writeStringField("until", move.until().toString());
  }

  private static void writeNode(JsonGenerator json, DataNode node) throws IOException {
    json.writeStringField("id", node.id());
    json.writeStringField("name", node.name());
    json.writeStringField("address", node.address());
    json.writeStringField("rack", node.rack());
    JsonOutput.optional(json, "upgradeDomain", node.upgradeDomain());
    json.writeStringField("state", node.state().name());
    writeStorage(
        json, node.storage().values().stream().reduce(new Storage(0, 0, 0), Storage::plus));
    if (!node.storage().keySet().equals(Set.of(DataNode.DEFAULT_STORAGE_TYPE))) {
      JsonOutput.array(
          json,
          "storage",
          node.storage().entrySet(),
          each -> {
            json.writeStringField("type", each.getKey());
            writeStorage(json, each.getValue());
          });
    }
  }

  private static void writeStorage(JsonGenerator json, Storage storage) throws IOException {
    json.writeNumberField("capacity", storage.capacity());
    json.writeNumberField("used", storage.used());
    json.writeNumberField("room", storage.room());
  }

  private static void writeFile(JsonGenerator json, HdfsFile file) throws IOException {
    json.writeStringField("path", file.path());
    if (file.id() != HdfsFile.UNKNOWN_ID) {
      json.writeNumberField("id", file.id());
    }
    if (!file.aliases().isEmpty()) {
      JsonOutput.strings(json, "aliases", file.aliases());
    }
    json.writeNumberField("length", file.length());
    JsonOutput.optional(json, "ecPolicy", file.policy().isStriped() ? file.policy().name() : null);
    JsonOutput.array(json, "groups", file.groups(), group -> writeGroup(json, group));
  }

  private static void writeGroup(JsonGenerator json, BlockGroup group) throws IOException {
    json.writeNumberField("id", group.id());
    json.writeNumberField("bytes", group.bytes());
    if (group.state() != BlockGroup.State.CLOSED) {
      json.writeStringField("state", group.state().name());
    }
    JsonOutput.array(
        json,
        "blocks",
        group.blocks(),
        block -> {
          json.writeNumberField("index", block.index());
          json.writeStringField("node", block.node());
          if (!block.storageType().equals(DataNode.DEFAULT_STORAGE_TYPE)) {
            json.writeStringField("storageType", block.storageType());
          }
        });
  }
}
