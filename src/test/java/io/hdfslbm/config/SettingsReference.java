package io.hdfslbm.config;

import com.google.common.xml.XmlEscapers;
import io.hdfslbm.Units;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Collectors;

/** Writes lbm-default.xml and the manual's page of settings from {@link Keys#ALL}. */
public final class SettingsReference {
  private static final String UNITS =
      "A time needs a unit: ms, s, m, h or d. A size may have one: k, m, g or t. A share is written as 0.05 or 5%. Lists use commas.";

  private SettingsReference() {}

  /** Takes the project's folder. */
  public static void main(String[] args) throws IOException {
    Files.writeString(Path.of(args[0], "src/main/resources/lbm-default.xml"), xml());
    Files.writeString(Path.of(args[0], "docs/settings.md"), markdown());
  }

  static String xml() {
    StringBuilder xml =
        new StringBuilder(
            """
        <?xml version="1.0" encoding="UTF-8"?>
        <!--
          The settings of hdfs-lbm, with their defaults. This file is a reference and is not loaded.
          Set a key in hdfs-site.xml or with -D.
          %s
        -->
        <configuration>
        """
                .formatted(UNITS));
    for (Setting<?> setting : Keys.ALL) {
      xml.append(
          """
            <property>
              <name>%s</name>
              <value>%s</value>
              <description>%s</description>
            </property>
          """
              .formatted(
                  setting.key(),
                  setting.defaultValue(),
                  XmlEscapers.xmlContentEscaper().escape(setting.meaning())));
    }
    return xml.append("</configuration>\n").toString();
  }

  static String markdown() {
    return """
        # Settings

        <!-- Generated from Keys.java by "mvn test-compile exec:java@settings-page". -->

        Each NAME is the key `dfs.lbm.NAME`, and also the flag `--NAME` of the commands that use it. `COMMAND --help` lists
        a command's flags. A flag wins over `-D`, which wins over the configuration files. The tarball has this list as conf-examples/lbm-default.xml.

        %s

        %s
        ## Keys of the NameNode

        Only the [placement policy](placement.md) reads these, so they are not flags.

        %s"""
        .formatted(UNITS, table(false), table(true));
  }

  private static String table(boolean ofPolicy) {
    return Keys.ALL.stream()
        .filter(setting -> Keys.OF_POLICY.contains(setting) == ofPolicy)
        .map(
            setting ->
                Units.format(
                    "| `%s` | %s | %s |\n",
                    setting.name(),
                    setting.defaultValue().replaceFirst(".+", "`$0`"),
                    setting.meaning().replace("*", "\\*")))
        .collect(Collectors.joining("", "| NAME | default | meaning |\n| --- | --- | --- |\n", ""));
  }
}
