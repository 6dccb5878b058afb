package io.hdfslbm.reads;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Maps;
import io.hdfslbm.load.SlotCounts;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;

/** The opens of each user. Past a limit, those of the least active users count together. */
public final class UserShares {
  /** No user's name has a space. */
  public static final String OTHERS = "other users";

  public static final String UNKNOWN = "no known user";

  private final int most;
  private final Map<String, SlotCounts> byUser = new HashMap<>(2);

  public UserShares(int most) {
    this.most = most;
  }

  /** A Kerberos principal counts by its first component, as it does for the user filters. */
  public void add(String principal, long slot, long opens) {
    String user = principal.isEmpty() ? UNKNOWN : UserFilter.shortName(principal);
    if (byUser.size() >= most && !byUser.containsKey(user)) {
      SlotCounts others = byUser.computeIfAbsent(OTHERS, key -> new SlotCounts());
      for (String light :
          byUser.entrySet().stream()
              .filter(each -> !each.getKey().equals(OTHERS))
              .sorted(Comparator.comparingLong(each -> each.getValue().total()))
              .limit(most / 2)
              .map(Map.Entry::getKey)
              .toList()) {
        others.addAll(requireNonNull(byUser.remove(light)), 1);
      }
    }
    byUser.computeIfAbsent(user, key -> new SlotCounts()).add(slot, opens);
  }

  public void dropBefore(long slot) {
    byUser.values().forEach(opens -> opens.dropBefore(slot));
    byUser.values().removeIf(opens -> opens.total() == 0);
  }

  public Map<String, Long> opens() {
    return Map.copyOf(Maps.transformValues(byUser, SlotCounts::total));
  }

  /** Those in these slots, of the users who have any. */
  public Map<String, Long> opens(long first, long last) {
    return Map.copyOf(
        Maps.filterValues(
            Maps.transformValues(
                byUser,
                opens -> (long) opens.from(first).where(slot -> slot <= last - first).total()),
            opens -> opens > 0));
  }

  /** Shares a load among the users as their opens are, and adds that to theirs. */
  public static void share(double load, Map<String, Long> opens, Map<String, Double> loads) {
    Map<String, Long> known = opens.isEmpty() ? Map.of(UNKNOWN, 1L) : opens;
    double all = known.values().stream().mapToDouble(each -> each).sum();
    known.forEach((user, own) -> loads.merge(user, load * own / all, Double::sum));
  }
}
