package io.hdfslbm.profile;

import java.util.Objects;

/** Which release this jar is. */
public final class Release {
  public static final String VERSION =
      Objects.toString(Release.class.getPackage().getImplementationVersion(), "(not packaged)");

  private Release() {}
}
