<?xml version="1.0" encoding="UTF-8"?>
<!--
  The settings of hdfs-lbm, with their defaults. This file is a reference and is not loaded.
  Set a key in hdfs-site.xml or with -D.
  A time needs a unit: ms, s, m, h or d. A size may have one: k, m, g or t. A share is written as 0.05 or 5%. Lists use commas.
-->
<configuration>
  <property>
    <name>dfs.lbm.audit-log</name>
    <value></value>
    <description>The audit logs to read when --audit-log is not given: files, folders or globs.</description>
  </property>
  <property>
    <name>dfs.lbm.client-trace</name>
    <value></value>
    <description>The DataNodes' clienttrace logs: files, folders or globs. Where they cover a file, they replace the estimate from its opens.</description>
  </property>
  <property>
    <name>dfs.lbm.datanode-metrics</name>
    <value>live</value>
    <description>Where the DataNodes' counters come from: live for their JMX pages, off, or a file from "measure --out" or Prometheus. With a snapshot, live means off.</description>
  </property>
  <property>
    <name>dfs.lbm.include-user</name>
    <value></value>
    <description>Count only these users' reads.</description>
  </property>
  <property>
    <name>dfs.lbm.exclude-user</name>
    <value></value>
    <description>Move no block for these users' reads, such as a backup job's. They count only as fixed load, and only where the counters show them.</description>
  </property>
  <property>
    <name>dfs.lbm.log-time-zone</name>
    <value>local</value>
    <description>The zone of the logs' timestamps, where they name none.</description>
  </property>
  <property>
    <name>dfs.lbm.log-date-order</name>
    <value>auto</value>
    <description>For stamps such as 01/02/2026: dmy or mdy. auto refuses a date that could be either.</description>
  </property>
  <property>
    <name>dfs.lbm.max-files</name>
    <value>auto</value>
    <description>The most files to keep count of. Past it, the least read are left out. auto is 1,000,000, or fewer on a heap under 1.5 GiB.</description>
  </property>
  <property>
    <name>dfs.lbm.include-path</name>
    <value></value>
    <description>List or move only files under these paths; * and ? match within a name. Other files still count as load.</description>
  </property>
  <property>
    <name>dfs.lbm.exclude-path</name>
    <value></value>
    <description>Do not list or move files under these paths. They still count as load.</description>
  </property>
  <property>
    <name>dfs.lbm.slot</name>
    <value>10s</value>
    <description>Reads in one slot count as simultaneous.</description>
  </property>
  <property>
    <name>dfs.lbm.window</name>
    <value>2h</value>
    <description>How much of the end of the log to use. If --hours leaves out part of the day, the default is 1d, so that the waiting at those times counts.</description>
  </property>
  <property>
    <name>dfs.lbm.algorithm</name>
    <value>auto</value>
    <description>lbm is the paper's search. auto makes only the moves whose gain is large and steady enough to recur.</description>
  </property>
  <property>
    <name>dfs.lbm.min-wait</name>
    <value>10ms</value>
    <description>auto relieves only disks at which a read waits this long. On a spinning disk that is a third busy, it waits about 4 ms. With 0s, auto evens the load out whether or not anyone waits.</description>
  </property>
  <property>
    <name>dfs.lbm.max-moves</name>
    <value>auto</value>
    <description>The most moves in one plan. Where readers are known to wait, auto is as many as pay for their copies. In a plan by load it is 20, and two more for each DataNode past the 30th, as long as the plan stays within 2.5 GiB.</description>
  </property>
  <property>
    <name>dfs.lbm.max-bytes</name>
    <value>unlimited</value>
    <description>The most bytes that one plan moves.</description>
  </property>
  <property>
    <name>dfs.lbm.plan-timeout</name>
    <value>5m</value>
    <description>After this long, the search ends with the moves that it has.</description>
  </property>
  <property>
    <name>dfs.lbm.bytes-per-open</name>
    <value>128m</value>
    <description>The most that one open is taken to read. If you set it, even to the default, every file is priced that way, with no guess at its kind of reader.</description>
  </property>
  <property>
    <name>dfs.lbm.seek-cost</name>
    <value>1m</value>
    <description>Touching a block costs as much as reading this many bytes.</description>
  </property>
  <property>
    <name>dfs.lbm.degraded-rate</name>
    <value>0</value>
    <description>The share of reads, from 0 to 1, that decode a block from the rest of its group.</description>
  </property>
  <property>
    <name>dfs.lbm.node-speeds</name>
    <value>auto</value>
    <description>How fast each DataNode or disk serves reads. auto takes a snapshot's speeds, and otherwise estimates them. equal takes all to be 1. A file of names and speeds overrides auto for those that it names.</description>
  </property>
  <property>
    <name>dfs.lbm.include</name>
    <value></value>
    <description>Move only between these DataNodes: host, host:port or UUID.</description>
  </property>
  <property>
    <name>dfs.lbm.include-file</name>
    <value></value>
    <description>A file of DataNodes to include. Also spelled --include -f FILE.</description>
  </property>
  <property>
    <name>dfs.lbm.exclude</name>
    <value></value>
    <description>Move nothing to or from these DataNodes.</description>
  </property>
  <property>
    <name>dfs.lbm.exclude-file</name>
    <value></value>
    <description>A file of DataNodes to exclude. Also spelled --exclude -f FILE.</description>
  </property>
  <property>
    <name>dfs.lbm.threshold</name>
    <value>10</value>
    <description>The Balancer's band around mean disk use. No move takes a node further outside it.</description>
  </property>
  <property>
    <name>dfs.lbm.namenode-timeout</name>
    <value>15s</value>
    <description>How long to wait for the NameNode's first answer.</description>
  </property>
  <property>
    <name>dfs.lbm.namenode-rate</name>
    <value>500</value>
    <description>The most file look-ups to send to the NameNode in a second.</description>
  </property>
  <property>
    <name>dfs.lbm.cool-down</name>
    <value>30m</value>
    <description>How long a block group is left alone after a plan has moved its blocks. Unless you set it, it does not hold back a plan or a regular round that finds readers waiting.</description>
  </property>
  <property>
    <name>dfs.lbm.max-stream-age</name>
    <value>7d</value>
    <description>The longest that a reader may keep a file open. A move limits further moves of its file for this long, so that such a reader can still decode.</description>
  </property>
  <property>
    <name>dfs.lbm.clients-refresh</name>
    <value></value>
    <description>Your promise that programs which keep files open set dfs.client.refresh.read-block-locations.ms to at most this. Without it, the blocks that they read do not move.</description>
  </property>
  <property>
    <name>dfs.lbm.keytab</name>
    <value></value>
    <description>With Kerberos: log in from this keytab, and renew the ticket from it.</description>
  </property>
  <property>
    <name>dfs.lbm.principal</name>
    <value></value>
    <description>The keytab's principal. _HOST stands for this host's name.</description>
  </property>
  <property>
    <name>dfs.lbm.move-timeout</name>
    <value>10m</value>
    <description>How long a move may take until the NameNode confirms it.</description>
  </property>
  <property>
    <name>dfs.lbm.moves-per-source</name>
    <value>2</value>
    <description>The most blocks that are copied from one DataNode at a time.</description>
  </property>
  <property>
    <name>dfs.lbm.moves-per-target</name>
    <value>2</value>
    <description>The most blocks that are copied to one DataNode at a time.</description>
  </property>
  <property>
    <name>dfs.lbm.parallel-moves</name>
    <value>100</value>
    <description>The most moves under way at a time, with those that the NameNode has yet to confirm.</description>
  </property>
  <property>
    <name>dfs.lbm.max-unconfirmed</name>
    <value>3</value>
    <description>Start no more moves once this many are unconfirmed.</description>
  </property>
  <property>
    <name>dfs.lbm.journal-rounds</name>
    <value>500</value>
    <description>How many rounds the journal keeps, beside those whose moves are open or still limit other moves.</description>
  </property>
  <property>
    <name>dfs.lbm.beside-balancer</name>
    <value>false</value>
    <description>Move blocks also while the Balancer, the Mover or a storage policy satisfier runs. A group can then lose its spread over racks until a round repairs it.</description>
  </property>
  <property>
    <name>dfs.lbm.trusted-version</name>
    <value></value>
    <description>The exact version of a vendor's NameNode that you know to have the fix for HDFS-16420. Without that fix, a move can lose a block.</description>
  </property>
  <property>
    <name>dfs.lbm.max-log-age</name>
    <value>15m</value>
    <description>If the log ends longer ago than this, demand is unknown and nothing moves. run heeds it only if it is set.</description>
  </property>
  <property>
    <name>dfs.lbm.hours</name>
    <value>00:00-24:00</value>
    <description>run and the daemon start moves only at these times of day in this host's zone, such as 22:00-06:00. apply and undo ignore it.</description>
  </property>
  <property>
    <name>dfs.lbm.max-bytes-per-day</name>
    <value>unlimited</value>
    <description>Plan no move that would take the last 24 hours past this many bytes.</description>
  </property>
  <property>
    <name>dfs.lbm.max-failed</name>
    <value>5</value>
    <description>Start no more moves in a round once this many have failed. apply and undo ignore it.</description>
  </property>
  <property>
    <name>dfs.lbm.max-low-redundancy</name>
    <value>auto</value>
    <description>Hold back while the NameNode has more blocks and block groups than this to reconstruct. auto holds back while one more failure would lose a block, or over 100 blocks and over 5% of all blocks wait, and does not count draining nodes. apply and undo ignore it.</description>
  </property>
  <property>
    <name>dfs.lbm.retry-delay</name>
    <value>1m</value>
    <description>How long a round waits for a brake to lift. The daemon also waits this long after a failure, and then twice as long, up to the interval.</description>
  </property>
  <property>
    <name>dfs.lbm.interval</name>
    <value>1h</value>
    <description>From the start of one round to the start of the next.</description>
  </property>
  <property>
    <name>dfs.lbm.quick-rounds</name>
    <value>true</value>
    <description>Between its regular rounds, the daemon makes a few moves as soon as a DataNode turns hot and stays so.</description>
  </property>
  <property>
    <name>dfs.lbm.dry-run</name>
    <value>false</value>
    <description>The daemon plans and reviews rounds, but moves nothing, publishes no profile and takes no lock. The other commands ignore it.</description>
  </property>
  <property>
    <name>dfs.lbm.http-address</name>
    <value>127.0.0.1:9887</value>
    <description>Where to serve metrics, health and status, or off. Unless this is set, a port that is taken gives way to the next.</description>
  </property>
  <property>
    <name>dfs.lbm.poll-interval</name>
    <value>10s</value>
    <description>How often to read on in the logs, and between rounds to look at the lock, the pause switch and the latest reads.</description>
  </property>
  <property>
    <name>dfs.lbm.log-file</name>
    <value></value>
    <description>Write the daemon's own log to this file, and not to standard error. It rolls at 256 MiB, and 20 old ones are kept.</description>
  </property>
  <property>
    <name>dfs.lbm.profile-path</name>
    <value>/system/lbm/profile.json</value>
    <description>Where a round publishes the load profile, and where the NameNode looks for it.</description>
  </property>
  <property>
    <name>dfs.lbm.profile-max-age</name>
    <value>24h</value>
    <description>On the NameNode: an older load profile is not used.</description>
  </property>
  <property>
    <name>dfs.lbm.profile-refresh</name>
    <value>10s</value>
    <description>On the NameNode: how often to look for a new load profile, while blocks are being placed.</description>
  </property>
</configuration>
