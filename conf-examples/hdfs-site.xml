<?xml version="1.0" encoding="UTF-8"?>
<!-- Properties to merge into your hdfs-site.xml. None is required. -->
<configuration>
  <!-- Install the jar first, on the NameNodes, the SecondaryNameNode and where the Balancer and Mover run. -->
  <property>
    <name>dfs.block.replicator.classname</name>
    <value>io.hdfslbm.policy.LbmBlockPlacementPolicy</value>
    <description>Switches on both placement policies. See docs/placement.md.</description>
  </property>

  <!-- On the NameNodes. -->
  <property>
    <name>dfs.namenode.audit.log.debug.cmdlist</name>
    <value>getfileinfo,listStatus</value>
    <description>
      Commands to keep out of the audit log, if your auditors allow it. Never list open, create,
      delete or rename: hdfs-lbm needs them.
    </description>
  </property>

  <!-- On the DataNodes. Install the jar before you set the first of these. -->
  <property>
    <name>dfs.datanode.plugins</name>
    <value>io.hdfslbm.datanode.LbmDataNodePlugin</value>
    <description>Counts the reads of each block. See docs/plugin.md.</description>
  </property>
  <property>
    <name>dfs.datanode.balance.bandwidthPerSec</name>
    <value>100m</value>
    <description>Limits hdfs-lbm's moves as it does the Balancer's.</description>
  </property>

  <!-- On the host that runs hdfs-lbm. lbm-default.xml lists every key. -->
  <property>
    <name>dfs.lbm.max-moves</name>
    <value>auto</value>
  </property>
  <property>
    <name>dfs.lbm.max-bytes</name>
    <value>200g</value>
  </property>
  <property>
    <name>dfs.lbm.exclude-path</name>
    <value>/tmp,/user/*/.staging</value>
    <description>Files that will be gone before a move pays off.</description>
  </property>
  <property>
    <name>dfs.lbm.exclude-user</name>
    <value>backup</value>
    <description>A job that reads everything once says nothing about the next hour.</description>
  </property>
</configuration>
