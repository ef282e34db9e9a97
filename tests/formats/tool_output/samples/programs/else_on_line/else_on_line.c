int n;
void count(int a) {
  if (a) n++; else n--;
}
int main(void) { count(1); return 0; }
