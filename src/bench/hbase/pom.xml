<?xml version="1.0" encoding="UTF-8"?>
<!-- The classpath of HBaseGets.java, for "scripts/benchmark hbase". Nothing else needs HBase. -->
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>io.hdfslbm</groupId>
  <artifactId>hdfs-lbm-hbase-benchmark</artifactId>
  <version>0</version>
  <packaging>pom</packaging>

  <dependencies>
    <dependency>
      <groupId>org.apache.hbase</groupId>
      <artifactId>hbase-server</artifactId>
      <version>2.6.4-hadoop3</version>
      <exclusions>
        <!-- The benchmark gives it the project's own Hadoop. -->
        <exclusion>
          <groupId>org.apache.hadoop</groupId>
          <artifactId>*</artifactId>
        </exclusion>
      </exclusions>
    </dependency>
  </dependencies>
</project>
