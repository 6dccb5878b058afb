<?xml version="1.0" encoding="UTF-8"?>
<!-- hdfs-lbm on a secure cluster. Merge it into hdfs-site.xml on the daemon's host, or give -conf. -->
<configuration>
  <!-- Whom the daemon logs in as. It must be the HDFS superuser, or in dfs.permissions.superusergroup. -->
  <property>
    <name>dfs.lbm.principal</name>
    <value>hdfs/_HOST@EXAMPLE.COM</value>
  </property>
  <property>
    <name>dfs.lbm.keytab</name>
    <value>/etc/security/keytabs/hdfs.keytab</value>
  </property>

  <!-- The cluster's own settings, which this host must share. Keep the values that you have. -->
  <property>
    <name>hadoop.security.authentication</name>
    <value>kerberos</value>
  </property>
  <property>
    <name>dfs.namenode.kerberos.principal</name>
    <value>hdfs/_HOST@EXAMPLE.COM</value>
  </property>
  <property>
    <name>dfs.datanode.kerberos.principal</name>
    <value>hdfs/_HOST@EXAMPLE.COM</value>
  </property>
  <property>
    <name>hadoop.rpc.protection</name>
    <value>privacy</value>
  </property>
  <property>
    <name>dfs.block.access.token.enable</name>
    <value>true</value>
  </property>
  <property>
    <name>dfs.data.transfer.protection</name>
    <value>privacy</value>
  </property>
  <property>
    <name>dfs.encrypt.data.transfer</name>
    <value>true</value>
  </property>

  <!-- The HTTP endpoint: TLS from ssl-server.xml, and SPNEGO. -->
  <property>
    <name>dfs.http.policy</name>
    <value>HTTPS_ONLY</value>
  </property>
  <property>
    <name>hadoop.http.authentication.type</name>
    <value>kerberos</value>
  </property>
  <property>
    <name>hadoop.http.authentication.kerberos.principal</name>
    <value>HTTP/_HOST@EXAMPLE.COM</value>
  </property>
  <property>
    <name>hadoop.http.authentication.kerberos.keytab</name>
    <value>/etc/security/keytabs/spnego.keytab</value>
  </property>
  <!-- Prometheus cannot answer SPNEGO. This path names DataNodes and disks, but no user and no file. -->
  <property>
    <name>hadoop.http.authentication.kerberos.endpoint.whitelist</name>
    <value>/metrics</value>
  </property>
</configuration>
