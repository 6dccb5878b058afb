package io.hdfslbm.profile;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import io.hdfslbm.profile.LoadProfile.Folder;
import io.hdfslbm.profile.UnusableProfileException.Cause;
import java.io.IOException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;

/**
 * Parses a profile. It runs in the NameNode, so no content can make it use much memory or stack.
 */
final class ProfileReader {
  private static final int MAX_DEPTH = 32;

  private final JsonParser json;

  private ProfileReader(JsonParser json) {
    this.json = json;
  }

  static LoadProfile parse(byte[] content) throws UnusableProfileException {
    try (JsonParser json = new JsonFactory().createParser(content)) {
      return new ProfileReader(json).profile();
    } catch (JsonProcessingException e) {
      throw corrupt("it is not valid JSON");
    } catch (IOException | IllegalArgumentException e) {
      throw corrupt(String.valueOf(e.getMessage()));
    }
  }

  private LoadProfile profile() throws IOException, UnusableProfileException {
    expect(JsonToken.START_OBJECT);
    if (!"version".equals(json.nextFieldName())) {
      throw corrupt("it does not start with a version");
    }
    int version = wholeNumber();
    if (version > ProfileFile.VERSION) {
      throw new UnusableProfileException(
          Cause.NEWER, "it has version " + version + ", and this jar reads " + ProfileFile.VERSION);
    }
    int buckets = 0;
    int[] hotGroups = new int[0];
    Map<String, float[]> nodes = new HashMap<>();
    Map<String, Folder> folders = new HashMap<>();
    Map<String, Float> speeds = new HashMap<>();
    for (String field = json.nextFieldName(); field != null; field = json.nextFieldName()) {
      if (field.equals("buckets")) {
        buckets = wholeNumber();
      } else if (field.equals("nodes")) {
        entries(nodes, LoadProfile.MAX_NODES, this::series);
      } else if (field.equals("folders")) {
        entries(folders, LoadProfile.MAX_FOLDERS, this::folder);
      } else if (field.equals("speeds")) {
        entries(speeds, LoadProfile.MAX_NODES, this::positiveNumber);
      } else if (field.equals("hotGroups")) {
        hotGroups = keys();
      } else {
        skipValue();
      }
    }
    return new LoadProfile(buckets, nodes, folders, hotGroups, speeds);
  }

  private interface Value<T> {
    T read() throws IOException, UnusableProfileException;
  }

  private <T> void entries(Map<String, T> entries, int most, Value<T> value)
      throws IOException, UnusableProfileException {
    expect(JsonToken.START_OBJECT);
    for (String name = json.nextFieldName(); name != null; name = json.nextFieldName()) {
      entries.put(name, value.read());
      if (entries.size() > most) {
        throw new UnusableProfileException(Cause.OVERSIZED, "it lists over " + most + " entries");
      }
    }
  }

  private Folder folder() throws IOException, UnusableProfileException {
    expect(JsonToken.START_OBJECT);
    float[] byBucket = new float[0];
    float[] byIndex = new float[0];
    float groupLoad = 0;
    for (String field = json.nextFieldName(); field != null; field = json.nextFieldName()) {
      if (field.equals("byBucket")) {
        byBucket = series();
      } else if (field.equals("byIndex")) {
        byIndex = series();
      } else if (field.equals("groupLoad")) {
        groupLoad = positiveNumber();
      } else {
        skipValue();
      }
    }
    return new Folder(byBucket, byIndex, groupLoad);
  }

  private float[] series() throws IOException, UnusableProfileException {
    expect(JsonToken.START_ARRAY);
    float[] values = new float[LoadProfile.MAX_BUCKETS];
    int count = 0;
    while (json.nextToken() != JsonToken.END_ARRAY) {
      float value = isShortNumber() ? json.getFloatValue() : -1;
      if (value < 0 || Float.isInfinite(value) || count == values.length) {
        throw corrupt("a series is too long, or holds something other than a load");
      }
      values[count++] = value;
    }
    return Arrays.copyOf(values, count);
  }

  private int[] keys() throws IOException, UnusableProfileException {
    expect(JsonToken.START_ARRAY);
    int[] keys = new int[LoadProfile.MAX_HOT_GROUPS];
    int count = 0;
    while (json.nextToken() != JsonToken.END_ARRAY) {
      if (!isShortNumber() || count == keys.length) {
        throw corrupt("its hot groups are too many, or are not numbers");
      }
      keys[count++] = json.getIntValue();
    }
    return Arrays.copyOf(keys, count);
  }

  private int wholeNumber() throws IOException, UnusableProfileException {
    expect(JsonToken.VALUE_NUMBER_INT);
    if (!isShortNumber() || json.getIntValue() < 1) {
      throw corrupt("a count is out of range");
    }
    return json.getIntValue();
  }

  private float positiveNumber() throws IOException, UnusableProfileException {
    json.nextToken();
    float value = isShortNumber() ? json.getFloatValue() : -1;
    if (value <= 0 || Float.isInfinite(value)) {
      throw corrupt("a speed or a group's load is not a number above zero");
    }
    return value;
  }

  /** A number of a million digits would take minutes to convert. */
  private boolean isShortNumber() throws IOException {
    return json.currentToken().isNumeric() && json.getTextLength() <= 32;
  }

  private void skipValue() throws IOException, UnusableProfileException {
    int depth = 0;
    do {
      JsonToken token = json.nextToken();
      depth += token.isStructStart() ? 1 : token.isStructEnd() ? -1 : 0;
      if (depth > MAX_DEPTH) {
        throw corrupt("it nests too deep");
      }
    } while (depth > 0);
  }

  private void expect(JsonToken token) throws IOException, UnusableProfileException {
    if (json.nextToken() != token) {
      throw corrupt("it has " + json.currentToken() + " in the place of " + token);
    }
  }

  private static UnusableProfileException corrupt(String problem) {
    return new UnusableProfileException(Cause.CORRUPT, problem);
  }
}
