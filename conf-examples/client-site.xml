<?xml version="1.0" encoding="UTF-8"?>
<!-- For programs that read erasure-coded files. Merge it into their hdfs-site.xml.
     Spark also takes each key with the prefix "spark.hadoop.". -->
<configuration>
  <!-- One pool serves the whole JVM, and each read of a full stripe takes a thread for each data block.
       Hadoop's default is 18. Threads start only when they are needed. -->
  <property>
    <name>dfs.client.read.striped.threadpool.size</name>
    <value>256</value>
  </property>

  <!-- For programs that keep files open, such as HBase. It costs the NameNode a look-up for each open stream
       in each interval. Give hdfs-lbm the same time as its option "clients-refresh". -->
  <property>
    <name>dfs.client.refresh.read-block-locations.ms</name>
    <value>60000</value>
  </property>
</configuration>
