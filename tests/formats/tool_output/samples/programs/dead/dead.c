int faults;

static void check(unsigned char byte) {
    if (byte > 255) {
        faults++;
    }
}

int main(void) {
    check(7);
    return faults;
}
