<?xml version="1.0" encoding="UTF-8"?>
<!--
  The settings of hdfs-lbm, with their defaults. This file is a reference and is not loaded.
  Set a key in hdfs-site.xml or with -D, or give dfs.lbm.NAME as the flag of that NAME.
  Times need a unit: ms, s, m, h or d. Sizes may have one: k, m, g or t. Lists use commas.
-->
<configuration>
  <property>
    <name>dfs.lbm.include-user</name>
    <value></value>
    <description>
      Count only these users' reads.
    </description>
  </property>
  <property>
    <name>dfs.lbm.exclude-user</name>
    <value></value>
    <description>
      Ignore these users' reads, such as a backup job's.
    </description>
  </property>
  <property>
    <name>dfs.lbm.log-time-zone</name>
    <value>local</value>
    <description>
      The zone of the audit log's timestamps.
    </description>
  </property>
  <property>
    <name>dfs.lbm.max-files</name>
    <value>auto</value>
    <description>
      The most files to keep count of. Past it, the least read are left out. auto is 1,000,000,
      or fewer on a heap under 1.5 GiB.
    </description>
  </property>
  <property>
    <name>dfs.lbm.include-path</name>
    <value></value>
    <description>
      List or move only files under these paths; * and ? match within a name. Other files still
      count as load.
    </description>
  </property>
  <property>
    <name>dfs.lbm.exclude-path</name>
    <value></value>
    <description>
      Do not list or move files under these paths. They still count as load.
    </description>
  </property>
  <property>
    <name>dfs.lbm.slot</name>
    <value>10s</value>
    <description>
      Reads in one slot count as simultaneous.
    </description>
  </property>
  <property>
    <name>dfs.lbm.window</name>
    <value>2h</value>
    <description>
      How much of the end of the log to use.
    </description>
  </property>
  <property>
    <name>dfs.lbm.algorithm</name>
    <value>auto</value>
    <description>
      lbm is the paper's search. auto makes only the moves whose gain is large and steady enough
      to recur.
    </description>
  </property>
  <property>
    <name>dfs.lbm.max-moves</name>
    <value>20</value>
    <description>
      The most moves in one plan.
    </description>
  </property>
  <property>
    <name>dfs.lbm.max-bytes</name>
    <value>unlimited</value>
    <description>
      The most bytes that one plan moves.
    </description>
  </property>
  <property>
    <name>dfs.lbm.plan-timeout</name>
    <value>5m</value>
    <description>
      After this long, the search ends with the moves that it has.
    </description>
  </property>
  <property>
    <name>dfs.lbm.bytes-per-open</name>
    <value>128m</value>
    <description>
      The most that one open is taken to read.
    </description>
  </property>
  <property>
    <name>dfs.lbm.seek-cost</name>
    <value>1m</value>
    <description>
      Touching a block costs as much as reading this many bytes.
    </description>
  </property>
  <property>
    <name>dfs.lbm.degraded-rate</name>
    <value>0</value>
    <description>
      The share of reads, from 0 to 1, that decode a block from the rest of its group.
    </description>
  </property>
  <property>
    <name>dfs.lbm.include</name>
    <value></value>
    <description>
      Move only between these DataNodes: host, host:port or UUID.
    </description>
  </property>
  <property>
    <name>dfs.lbm.include-file</name>
    <value></value>
    <description>
      A file of DataNodes to include. Also spelled --include -f FILE.
    </description>
  </property>
  <property>
    <name>dfs.lbm.exclude</name>
    <value></value>
    <description>
      Move nothing to or from these DataNodes.
    </description>
  </property>
  <property>
    <name>dfs.lbm.exclude-file</name>
    <value></value>
    <description>
      A file of DataNodes to exclude. Also spelled --exclude -f FILE.
    </description>
  </property>
  <property>
    <name>dfs.lbm.threshold</name>
    <value>10</value>
    <description>
      The Balancer's band around mean disk use. No move takes a node further outside it.
    </description>
  </property>
  <property>
    <name>dfs.lbm.namenode-timeout</name>
    <value>15s</value>
    <description>
      How long to wait for the NameNode's first answer.
    </description>
  </property>
  <property>
    <name>dfs.lbm.namenode-rate</name>
    <value>500</value>
    <description>
      The most file look-ups to send to the NameNode in a second.
    </description>
  </property>
  <property>
    <name>dfs.lbm.cool-down</name>
    <value>30m</value>
    <description>
      How long a block group is left alone after a plan has moved its blocks.
    </description>
  </property>
  <property>
    <name>dfs.lbm.move-timeout</name>
    <value>10m</value>
    <description>
      How long a move may take until the NameNode confirms it.
    </description>
  </property>
  <property>
    <name>dfs.lbm.moves-per-source</name>
    <value>2</value>
    <description>
      The most moves that leave one DataNode at a time.
    </description>
  </property>
  <property>
    <name>dfs.lbm.moves-per-target</name>
    <value>2</value>
    <description>
      The most moves that arrive at one DataNode at a time.
    </description>
  </property>
  <property>
    <name>dfs.lbm.parallel-moves</name>
    <value>20</value>
    <description>
      The most moves under way at a time.
    </description>
  </property>
  <property>
    <name>dfs.lbm.max-unconfirmed</name>
    <value>3</value>
    <description>
      Start no more moves once this many are unconfirmed.
    </description>
  </property>
  <property>
    <name>dfs.lbm.profile-path</name>
    <value>/system/lbm/profile.json</value>
    <description>
      Where run publishes the load profile, and where the NameNode looks for it.
    </description>
  </property>
  <property>
    <name>dfs.lbm.profile-max-age</name>
    <value>24h</value>
    <description>
      On the NameNode: an older load profile is not used.
    </description>
  </property>
  <property>
    <name>dfs.lbm.profile-refresh</name>
    <value>10s</value>
    <description>
      On the NameNode: how often to look for a new load profile, while blocks are being placed.
    </description>
  </property>
</configuration>
