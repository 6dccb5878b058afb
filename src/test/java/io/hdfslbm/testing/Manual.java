package io.hdfslbm.testing;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.base.Splitter;
import com.google.common.collect.Streams;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The documents of a checkout or of an unpacked tarball. */
public final class Manual {
  private Manual() {}

  public static List<Path> documents(Path home) throws IOException {
    try (Stream<Path> docs = Files.list(home.resolve("docs"));
        Stream<Path> examples = Files.list(home.resolve("conf-examples"))) {
      return Streams.concat(
              Stream.of("README.md", "CONTRIBUTING.md", "CHANGELOG.md").map(home::resolve),
              docs,
              examples)
          .filter(Files::isRegularFile)
          .toList();
    }
  }

  /** Every link must lead to a file, and to its heading if it names one. */
  public static void assertLinksWork(Path home) throws IOException {
    for (Path document : documents(home)) {
      for (String link : matches("(?<=\\]\\()(?!https?:)[^)]+", Files.readString(document))) {
        List<String> parts = Splitter.on('#').splitToList(link);
        Path file =
            parts.get(0).isEmpty()
                ? document
                : document.toAbsolutePath().resolveSibling(parts.get(0));
        assertThat(file).as(document.toString()).exists();
        if (parts.size() > 1) {
          assertThat(matches("(?m)(?<=# ).+", Files.readString(file)))
              .as("%s in %s", link, document)
              .map(
                  heading ->
                      heading.toLowerCase(Locale.ROOT).replaceAll("[^\\w -]", "").replace(' ', '-'))
              .contains(parts.get(1));
        }
      }
    }
  }

  public static List<String> matches(String regex, String text) {
    return Pattern.compile(regex).matcher(text).results().map(MatchResult::group).toList();
  }
}
