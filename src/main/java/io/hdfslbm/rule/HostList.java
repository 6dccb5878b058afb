package io.hdfslbm.rule;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.MappingIterator;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.common.base.Splitter;
import io.hdfslbm.LbmException;
import io.hdfslbm.Units;
import io.hdfslbm.cluster.HostFile;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;

/**
 * A file of DataNodes as the Balancer takes it: names between blanks or commas, and # comments. It
 * may also be Hadoop's JSON hosts file.
 */
final class HostList {

  private static final Splitter NAMES = Splitter.onPattern("(?U)[\\s,]+").omitEmptyStrings();

  private static final Pattern JSON = Pattern.compile("\\s*+(\\{|\\[\\s*+[{\\]])");

  private HostList() {}

  static List<String> read(String file) {
    List<String> lines = HostFile.lines(file, problem -> unusable(file, problem));
    String text = String.join("\n", lines);
    if (JSON.matcher(text).lookingAt()) {
      lines = hostsInJson(file, text);
    }
    List<String> names = new ArrayList<>();
    for (int i = 0; i < lines.size(); i++) {
      for (String name : NAMES.split(lines.get(i))) {
        // A name that can match nothing would quietly leave its node unprotected.
        if (!HostFile.isHost(name)) {
          throw unusable(
              file,
              Units.format(
                  "line %s has \"%s\", which is not a host",
                  i + 1, name.substring(0, Math.min(60, name.length()))));
        }
        names.add(name);
      }
    }
    return names;
  }

  /** Hadoop takes an array of objects, or one object after another. */
  private static List<String> hostsInJson(String file, String text) {
    List<String> hosts = new ArrayList<>();
    try (MappingIterator<JsonNode> entries =
        new ObjectMapper().readerFor(JsonNode.class).readValues(text)) {
      for (JsonNode entry : entries.readAll()) {
        String host = entry.path("hostName").asText("");
        if (host.isBlank()) {
          throw unusable(file, "an entry of this JSON hosts file has no hostName");
        }
        hosts.add(entry.path("port").asInt() > 0 ? host + ":" + entry.get("port").asInt() : host);
      }
    } catch (IOException | StackOverflowError e) {
      throw unusable(file, "it starts like Hadoop's JSON hosts file, but is not valid JSON");
    }
    return hosts;
  }

  static LbmException unusable(String file, String problem) {
    return LbmException.badInput(
        "Cannot use the host list " + file + ": " + problem + ".",
        "Give a text file with one DataNode a line, as host, host:port or UUID.");
  }
}
