# Alert rules for the daemon's /metrics, scraped as the job "hdfs-lbm". They assume the default
# interval of one hour. "hdfs-lbm status" gives the cause; see Brakes and Faults in docs/operations.md.
groups:
  # Each daemon of a nameservice has these figures, so they are taken together. A quick round ends most
  # waits within minutes, and a cluster that is busy as a whole gets one warning in the place of thousands.
  - name: hdfs-lbm-readers
    rules:
      - alert: HdfsReadersWaitAtDisk
        expr: >
          max by (nameservice, datanode, disk) (hdfs_lbm_disk_wait_seconds) > 0.05
          unless on (nameservice) hdfs_lbm_cluster_busy == 1
        for: 15m
        labels:
          severity: warning
        annotations:
          summary: "Reads wait {{ $value | humanizeDuration }} at {{ $labels.datanode }} {{ $labels.disk }}; hdfs-lbm explain --node {{ $labels.datanode }} says what would help."
      - alert: HdfsReadersWaitAtDataNode
        expr: >
          max by (nameservice, datanode) (hdfs_lbm_datanode_wait_seconds) > 0.05
          unless on (nameservice, datanode) hdfs_lbm_disk_wait_seconds > 0.05
          unless on (nameservice) hdfs_lbm_cluster_busy == 1
        for: 15m
        labels:
          severity: warning
        annotations:
          summary: "Reads wait {{ $value | humanizeDuration }} at {{ $labels.datanode }}; hdfs-lbm explain --node {{ $labels.datanode }} says what would help."
      - alert: HdfsReadersStall
        expr: >
          max by (nameservice, datanode, disk) (hdfs_lbm_disk_wait_seconds) > 1
          or on (nameservice, datanode) max by (nameservice, datanode) (hdfs_lbm_datanode_wait_seconds) > 1
        for: 10m
        labels:
          severity: critical
        annotations:
          summary: "Reads wait {{ $value | humanizeDuration }} at {{ $labels.datanode }} {{ $labels.disk }}; hdfs-lbm explain --node {{ $labels.datanode }} says what would help."
      - alert: HdfsReadersWaitEverywhere
        expr: max by (nameservice) (hdfs_lbm_cluster_busy) == 1
        for: 30m
        labels:
          severity: warning
        annotations:
          summary: "All disks of {{ $labels.nameservice }} are busy, so no move helps; hdfs-lbm measure says how many more it takes."
  - name: hdfs-lbm
    rules:
      - alert: HdfsLbmRoundHurt
        expr: hdfs_lbm_verdict_hurt == 1 and hdfs_lbm_paused == 1
        labels:
          severity: critical
        annotations:
          summary: "A round hurt {{ $labels.nameservice }}, and moves are halted; hdfs-lbm status lists the files to reopen."
      - alert: HdfsLbmDown
        expr: up{job="hdfs-lbm"} == 0
        for: 15m
        labels:
          severity: warning
        annotations:
          summary: "The daemon at {{ $labels.instance }} does not answer."
      - alert: HdfsLbmUnhealthy
        expr: hdfs_lbm_healthy == 0
        for: 30m
        labels:
          severity: warning
        annotations:
          summary: "The daemon of {{ $labels.nameservice }} needs an admin; /health says why."
      - alert: HdfsLbmLogLag
        expr: hdfs_lbm_log_lag_seconds > 900
        for: 15m
        labels:
          severity: warning
        annotations:
          summary: "The audit log of {{ $labels.nameservice }} is silent, or read too slowly."
      - alert: HdfsLbmNoActiveDaemon
        expr: max by (nameservice) (hdfs_lbm_active + hdfs_lbm_paused + hdfs_lbm_dry_run) == 0
        for: 30m
        labels:
          severity: warning
        annotations:
          summary: "No daemon of {{ $labels.nameservice }} has the lock."
      - alert: HdfsLbmNoRounds
        expr: time() - max by (nameservice) (hdfs_lbm_last_round_timestamp_seconds) > 26 * 3600
        labels:
          severity: info
        annotations:
          summary: "{{ $labels.nameservice }} has been paused or held back for over a day."
      - alert: HdfsLbmHeldBack
        expr: hdfs_lbm_held_back == 1
        for: 26h
        labels:
          severity: info
        annotations:
          summary: "The daemon of {{ $labels.nameservice }} has been held back for over a day; /health says why."
      - alert: HdfsLbmMovesFailing
        expr: increase(hdfs_lbm_moves_failed_total[6h]) > 10
        labels:
          severity: warning
        annotations:
          summary: "Moves keep failing on {{ $labels.nameservice }}; see hdfs-lbm status ROUND."
      # Open moves are settled by the next round, which --hours can put off until the next night.
      - alert: HdfsLbmMovesOpen
        expr: hdfs_lbm_open_moves > 0 and hdfs_lbm_active == 1
        for: 26h
        labels:
          severity: warning
        annotations:
          summary: "The NameNode of {{ $labels.nameservice }} has not confirmed a move for over a day."
      - alert: HdfsLbmNoRealGain
        expr: max_over_time(hdfs_lbm_real_gain_ratio[1d]) <= 0 and increase(hdfs_lbm_moves_done_total[1d]) > 20
        labels:
          severity: info
        annotations:
          summary: "A day's moves on {{ $labels.nameservice }} gained nothing on the reads that followed."
