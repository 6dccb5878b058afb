package io.hdfslbm.profile;

import java.io.IOException;
import java.io.InputStream;
import java.util.Objects;
import java.util.Properties;

/** Which release this jar is. */
public final class Release {
  /** Such as {@code 0.4.0+1a2b3c4}, which ends with the commit if the build knew it. */
  public static final String VERSION =
      Objects.toString(Release.class.getPackage().getImplementationVersion(), "(not packaged)")
          + commit();

  private Release() {}

  private static String commit() {
    Properties git = new Properties();
    try (InputStream in = Release.class.getResourceAsStream("commit.properties")) {
      if (in != null) {
        git.load(in);
      }
    } catch (IOException unreadable) {
      return "";
    }
    String commit = git.getProperty("git.commit.id.abbrev");
    return commit == null ? "" : "+" + commit;
  }
}
