package io.hdfslbm.policy;

import io.hdfslbm.rule.Spread;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;

/** The rack rule for a group of which only some holders are known, and not even its policy. */
final class RackGuard {
  private final List<DatanodeInfo> holders;
  private final HiddenNodes hidden;

  RackGuard(List<DatanodeInfo> holders, HiddenNodes hidden) {
    this.holders = holders;
    this.hidden = hidden;
  }

  boolean allows(DatanodeInfo source, DatanodeInfo target) {
    return keepsSpread(source, target, DatanodeInfo::getNetworkLocation)
        && (target.getUpgradeDomain() == null
            || keepsSpread(source, target, RackGuard::upgradeDomain));
  }

  private boolean keepsSpread(
      DatanodeInfo source, DatanodeInfo target, Function<DatanodeInfo, String> domainOf) {
    String from = domainOf.apply(source);
    String to = domainOf.apply(target);
    List<String> domains = holders.stream().map(domainOf).collect(Collectors.toList());
    // Three blocks may be replicas, of which any two can go. A block that has just moved is listed
    // twice, and must not make its group pass for one with more parity.
    int parity = Math.max(2, Parity.ofGroupWith(holders.size() - 1));
    if (Spread.of(domains, parity, from, to) != Spread.Loss.NONE) {
      return false;
    }
    if (from.equals(to) || hidden.isEmpty()) {
      return true;
    }
    int inTarget = Collections.frequency(domains, to);
    List<DatanodeInfo> named = new ArrayList<>(holders);
    named.add(target);
    int unseen = hidden.countIn(to, domainOf, named);
    int missing = hidden.mostBesides(holders.size());
    // A move to a domain that is sure to hold fewer blocks can only make a group more even.
    boolean evensOut = inTarget + Math.min(unseen, missing) < Collections.frequency(domains, from);
    // A block that is listed twice may also stand in for a hidden one.
    boolean mayTurnFatal = unseen > 0 && inTarget + Math.min(unseen, missing + 1) >= parity;
    return (missing == 0 || evensOut) && !mayTurnFatal;
  }

  private static String upgradeDomain(DatanodeInfo node) {
    return node.getUpgradeDomain() != null ? node.getUpgradeDomain() : node.getXferAddr();
  }
}
