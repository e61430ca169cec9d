/* ucsim has an interface at an address of our choice: `w` writes to a file, and `s` stops. */
static volatile __xdata __at(0xFFFF) char simulator;

void run(void);

void put(char letter) {
    simulator = 'w';
    simulator = letter;
}

void main(void) {
    run();
    simulator = 's';
}
