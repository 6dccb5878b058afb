package io.hdfslbm.profile;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.hdfslbm.profile.UnusableProfileException.Cause;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ProfileFileTest {
  private static final Path FIXTURE = Path.of("src/test/resources/formats/profile-1.json");

  @Test
  void opensVersionOneWholeAndWritesItBackTheSame() throws Exception {
    LoadProfile profile = ProfileReader.parse(Files.readAllBytes(FIXTURE));

    assertThat(profile.nodes().get("b")).containsExactly(0, 1230);
    assertThat(profile.folders().get("/café").byIndex()).containsExactly(0.75f);
    assertThat(new String(ProfileFile.toBytes(profile), UTF_8))
        .isEqualTo(Files.readString(FIXTURE).strip());
  }

  @Test
  void keepsSpeedsAndTheLoadOfAGroupWithinVersionOne() throws Exception {
    byte[] content =
        ProfileFile.toBytes(
            new LoadProfile(
                1,
                Map.of("a", new float[] {1}),
                Map.of("/t", new LoadProfile.Folder(new float[] {1}, new float[] {1}, 0.5f)),
                new int[0],
                Map.of("a", 0.25f)));

    LoadProfile profile = ProfileReader.parse(content);

    assertThat(new String(content, UTF_8)).startsWith("{\"version\":1,");
    assertThat(profile.speeds()).containsExactly(Map.entry("a", 0.25f));
    assertThat(profile.folders().get("/t").groupLoad()).isEqualTo(0.5f);
  }

  @Test
  void passesOverFieldsOfLaterReleases() throws Exception {
    String later =
        Files.readString(FIXTURE)
            .replace("\"buckets\"", "\"x\":{\"y\":[1]},\"buckets\"")
            .replace("\"byIndex\"", "\"z\":1,\"byIndex\"");

    assertThat(ProfileReader.parse(later.getBytes(UTF_8)).folders()).containsOnlyKeys("/", "/café");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "\"version\":1|\"version\":2|NEWER",
        "\"buckets\":2|\"buckets\":3|CORRUPT",
        "1.5|-1.5|CORRUPT",
        "1.5|1e99|CORRUPT",
        "1.5|null|CORRUPT",
        "}}}|}},\"speeds\":{\"a\":0}}|CORRUPT",
        "}}}|,\"groupLoad\":[]}}}|CORRUPT",
        "}}}|}|CORRUPT"
      })
  void saysWhyItIsUnusable(String good, String bad, Cause cause) throws IOException {
    byte[] content = Files.readString(FIXTURE).replace(good, bad).getBytes(UTF_8);

    assertThatThrownBy(() -> ProfileReader.parse(content))
        .isInstanceOfSatisfying(
            UnusableProfileException.class, e -> assertThat(e.kind()).isEqualTo(cause));
  }

  @Test
  void refusesContentThatWouldCostTheNameNodeMemoryOrTime() {
    for (String value :
        List.of(
            "\"x\":" + "[".repeat(1 << 20),
            "\"buckets\":" + "9".repeat(1 << 20),
            "\"nodes\":{\"a\":[" + "1,".repeat(1 << 20))) {
      assertThatThrownBy(
              () -> ProfileReader.parse(("{\"version\":1," + value + "}").getBytes(UTF_8)))
          .isInstanceOf(UnusableProfileException.class);
    }
  }

  @Property(tries = 3000, seed = "1")
  void damageGivesAProfileThatIsSoundOrNone(@ForAll long seed) throws IOException {
    Random random = new Random(seed);
    byte[] content = Files.readAllBytes(FIXTURE);
    content[random.nextInt(content.length)] = content[random.nextInt(content.length)];

    try {
      LoadProfile profile =
          ProfileReader.parse(
              random.nextBoolean()
                  ? content
                  : Arrays.copyOf(content, random.nextInt(content.length)));
      assertThat(profile.nodes().values())
          .allSatisfy(load -> assertThat(load).hasSize(profile.buckets()));
    } catch (UnusableProfileException e) {
      assertThat(e).hasMessageMatching(".+");
    }
  }

  @ParameterizedTest
  @CsvSource({
    "/f,/",
    "/t/day=2/f,/ /t /t/day=2",
    "/t/_temporary/0/_temporary/attempt_1/day=2/f,/ /t /t/day=2",
    "/t/.hive-staging_1/-ext-10000/f,/ /t",
    "/.reserved/raw/t/f,/ /t"
  })
  void aFileUnderATemporaryFolderBelongsWhereItWillGo(String file, String folders) {
    assertThat(String.join(" ", Folders.above(file))).isEqualTo(folders);
  }
}
