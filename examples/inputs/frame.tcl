# The frame of frame.py, in Tcl: three storeys and two bays of steel, in kN and m.
# Node 21 is on floor 2 and column line 1. Floor 0 is the ground.

set levels {0.0 4.0 7.5 11.0}
set lines {0.0 6.0 12.0}
set jointMass 25.0
set E 200e6

wipe
model basic -ndm 2 -ndf 3
geomTransf Linear 1

foreach floor {0 1 2 3} y $levels {
    foreach line {1 2 3} x $lines {
        set node [expr {10 * $floor + $line}]
        node $node $x $y
        if {$floor == 0} {
            fix $node 1 1 1
            continue
        }
        mass $node $jointMass 0.0 0.0
        lappend joints $node
        element elasticBeamColumn [expr {100 + $node}] [expr {$node - 10}] $node 0.018 $E 4.3e-4 1
        if {$line > 1} {
            element elasticBeamColumn [expr {200 + $node}] [expr {$node - 1}] $node 0.012 $E 4.8e-4 1
        }
    }
}

# Gravity, which is then held constant
pattern Plain 1 Linear {
    foreach node $joints {
        load $node 0.0 [expr {-9.81 * $jointMass}] 0.0
    }
}
constraints Plain
numberer RCM
system BandGeneral
test NormDispIncr 1e-10 20
algorithm Newton
integrator LoadControl 1.0
analysis Static
analyze 1
loadConst -time 0.0

# 3% Rayleigh damping in the first two modes
set values [eigen 2]
set first [expr {sqrt([lindex $values 0])}]
set second [expr {sqrt([lindex $values 1])}]
rayleigh [expr {0.06 * $first * $second / ($first + $second)}] 0.0 [expr {0.06 / ($first + $second)}] 0.0
