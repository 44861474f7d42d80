****************************************
projects                      :  1
jobs (incl. supersource/sink ):  5
RESOURCES
  - renewable                 :  1   R
  - nonrenewable              :  2   N
  - doubly constrained        :  0   D
****************************************
PROJECT INFORMATION:
pronr.  #jobs rel.date duedate tardcost  MPM-Time
    1      3      0        9        0        7
****************************************
PRECEDENCE RELATIONS:
jobnr.    #modes  #successors   successors
   1        1          2           2   3
   2        2          1           4
   3        1          1           5
   4        2          1           5
   5        1          0
****************************************
REQUESTS/DURATIONS:
jobnr. mode duration  R 1  N 1  N 2
----------------------------------------
  1      1     0       0    0    0
  2      1     3       2    6    0
         2     5       1    2    1
  3      1     6       1    1    1
  4      1     4       2    5    3
         2     7       1    1    3
  5      1     0       0    0    0
****************************************
RESOURCEAVAILABILITIES:
  R 1  N 1  N 2
    3    9    6
****************************************
