* A plant casts three alloys from bought metals, with limited furnace and labour hours.
* plant.sol is the answer of HiGHS.
NAME plant
OBJSENSE
    MAX
ROWS
 N  profit
 E  copper
 E  tin
 E  zinc
 L  furnace
 L  labour
 G  contract
COLUMNS
    bronze      profit    31.5   copper    0.88
    bronze      tin       0.12   furnace   1.3
    bronze      labour    0.6    contract  1
    brass       profit    27.25  copper    0.63
    brass       zinc      0.37   furnace   0.9
    brass       labour    0.7    contract  1
    solder      profit    44.1   tin       0.61
    solder      zinc      0.39   furnace   0.7
    solder      labour    1.1
    buy_copper  profit    -6.2   copper    -1
    buy_tin     profit    -14.8  tin       -1
    buy_zinc    profit    -3.1   zinc      -1
    overtime    profit    -21    labour    -1
RHS
    rhs         furnace   410    labour    275
    rhs         contract  180
BOUNDS
 UP bound       bronze      250
 UP bound       brass       300
 UP bound       solder      120
 UP bound       buy_copper  260
 UP bound       buy_tin     70
 UP bound       buy_zinc    110
 UP bound       overtime    40
ENDATA
