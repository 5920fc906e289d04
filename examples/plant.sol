Model status
Optimal

# Primal solution values
Feasible
Objective 9739.210133006651
# Columns 7
bronze 129.9789989499474
brass 198.4424221211061
solder 89.1844592229612
buy_copper 239.4002450122505
buy_tin 70
buy_zinc 108.2056352817641
overtime 40
# Rows 6
copper 0
tin 0
zinc 0
furnace 410
labour 275
contract 328.4214210710535

# Dual solution values
Feasible
# Columns 7
bronze 0
brass 0
solder 0
buy_copper 0
buy_tin 7.855582779139
buy_zinc 0
overtime 0.2521701085054
# Rows 6
copper 6.2
tin 22.655582779139
zinc 3.1
furnace 8.1338676933847
labour 21.2521701085054
contract 0

# Basis
HiGHS_basis_file v2
Valid
# Columns 7
bronze 1
brass 1
solder 1
buy_copper 1
buy_tin 2
buy_zinc 1
overtime 2
# Rows 6
copper 2
tin 2
zinc 2
furnace 2
labour 2
contract 1
