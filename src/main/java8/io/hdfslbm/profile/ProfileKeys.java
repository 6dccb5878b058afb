package io.hdfslbm.profile;

/** The settings that the NameNode reads. {@code Settings} describes them with all the others. */
public final class ProfileKeys {
  public static final String PREFIX = "dfs.lbm.";

  public static final String PATH = "profile-path";
  public static final String PATH_DEFAULT = "/system/lbm/profile.json";

  public static final String MAX_AGE = "profile-max-age";
  public static final String MAX_AGE_DEFAULT = "24h";

  public static final String REFRESH = "profile-refresh";
  public static final String REFRESH_DEFAULT = "10s";

  private ProfileKeys() {}
}
