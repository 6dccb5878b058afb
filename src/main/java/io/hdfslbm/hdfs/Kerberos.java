package io.hdfslbm.hdfs;

import com.google.common.base.Throwables;
import io.hdfslbm.LbmException;
import io.hdfslbm.Reason;
import io.hdfslbm.config.Keys;
import io.hdfslbm.config.Settings;
import java.io.File;
import java.io.IOException;
import org.apache.hadoop.security.SecurityUtil;
import org.apache.hadoop.security.UserGroupInformation;

/** Logs in from a keytab, where one is set. Without one, Hadoop uses the ticket from kinit. */
public final class Kerberos {
  private Kerberos() {}

  public static void logIn(Settings settings) {
    checkJava();
    String keytab = settings.get(Keys.KEYTAB);
    if (keytab.isEmpty() || !UserGroupInformation.isSecurityEnabled()) {
      return;
    }
    if (settings.get(Keys.PRINCIPAL).isEmpty()) {
      throw LbmException.badInput(
          "There is a keytab but no principal.",
          "Set " + Keys.PRINCIPAL + ", as in hdfs/_HOST@EXAMPLE.COM.");
    }
    String principal = settings.get(Keys.PRINCIPAL);
    if (!new File(keytab).canRead()) {
      throw refused(principal, keytab, "the file is missing, or this user may not read it");
    }
    try {
      principal = SecurityUtil.getServerPrincipal(principal, "");
      UserGroupInformation.loginUserFromKeytab(principal, keytab);
    } catch (IOException | IllegalArgumentException e) {
      throw refused(principal, keytab, LbmException.gist(Throwables.getRootCause(e))).causedBy(e);
    }
  }

  /** Gets a new ticket if the present one is near its end. Cheap, and harmless without a keytab. */
  public static void renew() throws IOException {
    UserGroupInformation.getLoginUser().checkTGTAndReloginFromKeytab();
  }

  /** Hadoop before 3.4.3 finds its user in a way that Java 23 took away. */
  private static void checkJava() {
    try {
      if (Runtime.version().feature() >= 23) {
        var unused = UserGroupInformation.getCurrentUser();
      }
    } catch (UnsupportedOperationException e) {
      throw LbmException.from(e);
    } catch (IOException e) {
      // The keytab may yet mend it. If not, the first call says why.
    }
  }

  private static LbmException refused(String principal, String keytab, String cause) {
    return new LbmException(
        Reason.NOT_PERMITTED,
        "Cannot log in as " + principal + " from " + keytab + ": " + cause + ".",
        "Check the principal with \"klist -k\", and that the KDC is up. To use kinit's ticket, give --keytab ''.");
  }
}
