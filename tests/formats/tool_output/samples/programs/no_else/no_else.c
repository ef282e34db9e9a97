int n;
void count(int a) {
  if (a)
    n++;
}
int main(void) { count(1); return 0; }
